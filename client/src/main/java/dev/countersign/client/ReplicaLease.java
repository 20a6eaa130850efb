package dev.countersign.client;

import dev.countersign.core.ProblemException;
import dev.countersign.core.secret.Secret;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * A replica's workload token, and how to get the next one. Times are by the replica's clock.
 *
 * @param issued when the replica asked for the token
 */
record ReplicaLease(String rule, PlatformToken source, String id, Secret token, Instant issued, Instant expires) {
    ReplicaLease {
        Stream.of(rule, source, id, token, issued, expires).forEach(Objects::requireNonNull);
    }

    Instant renewAt() {
        return issued.plus(Duration.between(issued, expires).dividedBy(2));
    }

    /** Also when the clock has gone back, since the token's age is then unknown. */
    boolean isDue(Instant now) {
        return !now.isBefore(renewAt()) || now.isBefore(issued);
    }

    boolean hasLapsed(Instant now) {
        return !now.isBefore(expires);
    }

    ReplicaLease endedAt(Instant now) {
        return new ReplicaLease(rule, source, id, token, issued, now);
    }

    /** For example "Replica 3f9c lapsed at 2030-01-01T12:00:00Z". */
    String describe(Instant now) {
        return "Replica " + id + (hasLapsed(now) ? " lapsed at " : " will lapse at ")
                + expires.truncatedTo(ChronoUnit.SECONDS);
    }

    /** The failure of a renewal, with what follows from it. */
    ProblemException notRenewed(ProblemException cause, Instant now) {
        return new ProblemException(
                cause.kind(), describe(now) + ", since it cannot renew its workload token. " + cause.getMessage());
    }
}
