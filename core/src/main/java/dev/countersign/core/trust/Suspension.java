package dev.countersign.core.trust;

import dev.countersign.core.ProblemException;
import dev.countersign.core.Text;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Shuts a node out until it is resumed, and rotates nothing. A suspended node is also kept off the allowlist, which is all that a
 * verifier or a site of the first release sees.
 *
 * @param until when the site that made it ends it, if ever
 * @param allowlisted whether the node goes on the allowlist when it is resumed
 */
public record Suspension(
        String reason, Instant since, @Nullable Instant until, boolean allowlisted) {
    /** All that a verifier is told. */
    public static final Suspension UNEXPLAINED = new Suspension("", Instant.EPOCH, null, false);

    private static final int MAX_REASON = 500;
    private static final Duration MAX_LENGTH = Duration.ofDays(365);

    public Suspension {
        Objects.requireNonNull(reason);
        Objects.requireNonNull(since);
    }

    /** Checks an administrator's input. Without a length, it lasts until the node is resumed. */
    public static Suspension of(@Nullable String reason, @Nullable Duration length, boolean allowlisted, Instant now) {
        String text = Text.clean(Objects.requireNonNullElse(reason, ""));
        if (text.isEmpty() || text.length() > MAX_REASON || !text.codePoints().allMatch(Text::isPrintable)) {
            throw ProblemException.invalid(
                    "reason", "Give a reason, as one line of at most " + MAX_REASON + " characters.");
        }
        if (length != null && (length.compareTo(Duration.ofSeconds(1)) < 0 || length.compareTo(MAX_LENGTH) > 0)) {
            throw ProblemException.invalid(
                    "for", "Choose a length from 1s to 365d, or none to suspend the node until it is resumed.");
        }
        return new Suspension(text, now, length == null ? null : now.plus(length), allowlisted);
    }

    /** What to store for a wanted change. A change of a suspended node's place on the allowlist waits until it is resumed. */
    public static List<TrustChange> changesFor(TrustChange wanted, TrustSnapshot trust) {
        String id = wanted.key();
        Suspension current = trust.suspensions().get(id);
        if (wanted instanceof TrustChange.OfAllowlist of && current != null) {
            return changesFor(
                    new TrustChange.OfSuspension(
                            id, new Suspension(current.reason, current.since, current.until, of.allowed())),
                    trust);
        }
        if (!(wanted instanceof TrustChange.OfSuspension of)) {
            return List.of(wanted);
        }
        List<TrustChange> changes = new ArrayList<>();
        if (!Objects.equals(current, of.suspension())) {
            changes.add(wanted);
        }
        boolean allowed = of.removes() && trust.isListed(id);
        if (allowed != trust.allowlist().contains(id)) {
            changes.add(new TrustChange.OfAllowlist(id, allowed));
        }
        return changes;
    }

    /** Whether putting this in the other's place would resume the node sooner. */
    boolean endsBefore(@Nullable Suspension other) {
        return until != null && other != null && !other.isOver(until);
    }

    public boolean isOver(Instant now) {
        return until != null && !now.isBefore(until);
    }
}
