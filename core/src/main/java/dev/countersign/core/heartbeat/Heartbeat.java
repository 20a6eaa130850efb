package dev.countersign.core.heartbeat;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The payload of a heartbeat.
 *
 * @param view the digest of the view that the node has; empty when it has none
 * @param revision the site's revision when it sent that view. An instance that is behind it catches up before it answers.
 * @param report absent when the node only fetches, and confirms nothing
 */
public record Heartbeat(
        String view, long revision, @Nullable HeartbeatReport report) {
    public static final String PURPOSE = "heartbeat";

    public Heartbeat {
        Objects.requireNonNull(view);
    }
}
