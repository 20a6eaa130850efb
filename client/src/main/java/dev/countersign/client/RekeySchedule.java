package dev.countersign.client;

import dev.countersign.core.ProblemException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Replaces a node's keys once they have reached an age. It keeps no progress of its own, so any process can continue it. */
final class RekeySchedule {
    private static final Duration SHORTEST = Duration.ofSeconds(1);
    private static final Duration LONGEST_PAUSE = Duration.ofMinutes(5);

    private final NodeClient node;
    private final Duration every;
    private final Consumer<String> notices;
    private final Clock clock;
    private @Nullable Instant waitingSince;
    private Instant nextTry = Instant.MIN;
    private String said = "";

    RekeySchedule(NodeClient node, Duration every, Consumer<String> notices, Clock clock) {
        if (every.compareTo(SHORTEST) < 0) {
            throw ProblemException.invalid("rekeyEvery", "Choose at least 1s between two keys, such as 30d.");
        }
        node.requirePinnedKey();
        this.node = node;
        this.every = every;
        this.notices = notices;
        this.clock = clock;
    }

    /** Takes the next step if one is due, and returns whether the node has switched to new keys. */
    boolean step() {
        Instant now = clock.instant();
        if (!node.keysAreOlderThan(every)) {
            waitingSince = null;
            said = "";
            return false;
        }
        if (now.isBefore(nextTry)) {
            return false;
        }
        waitingSince = Objects.requireNonNullElse(waitingSince, now);
        // An older verifier can hold up a whole fleet for weeks, so the pause grows with the wait.
        nextTry = now.plus(
                Collections.min(List.of(Duration.between(waitingSince, now).dividedBy(10), LONGEST_PAUSE)));
        try {
            List<String> waitingFor = node.announceOrSwitch(every);
            if (waitingFor.isEmpty()) {
                waitingSince = null;
                say("The node's new key has the fingerprint "
                        + node.signingKey().publicKey().fingerprint() + ".");
                return true;
            }
            say("The node keeps its key for now: " + String.join("; ", waitingFor) + ".");
        } catch (ProblemException e) {
            say("The node keeps its key for now, since it could not announce the next one. "
                    + ("server".equals(e.field()) ? "The server may run an older release." : e.getMessage()));
        }
        return false;
    }

    private void say(String notice) {
        if (!notice.equals(said)) {
            said = notice;
            notices.accept(notice);
        }
    }
}
