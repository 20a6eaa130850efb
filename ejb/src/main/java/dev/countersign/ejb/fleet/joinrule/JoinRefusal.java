package dev.countersign.ejb.fleet.joinrule;

import java.time.Instant;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The refused joins of one rule that failed the same check. The subject, source and cause are the latest one's.
 *
 * @param rule empty for joins that named a rule which does not exist
 * @param check a claim, or another check such as {@code signature}
 * @param subject the token's {@code sub}; absent unless its signature was good
 */
public record JoinRefusal(
        String rule,
        String check,
        String cause,
        @Nullable String subject,
        String source,
        long count,
        Instant firstSeen,
        Instant lastSeen) {
    JoinRefusal plus(JoinRefusal other) {
        JoinRefusal latest = other.lastSeen.isBefore(lastSeen) ? this : other;
        Instant first = Collections.min(List.of(firstSeen, other.firstSeen));
        return new JoinRefusal(
                rule, check, latest.cause, latest.subject, latest.source, count + other.count, first, latest.lastSeen);
    }

    String id() {
        return rule + "/" + check;
    }
}
