package dev.countersign.ejb.replay;

import dev.countersign.core.Labelled;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.replay.MemoryReplayStore;
import dev.countersign.ejb.platform.database.Sql;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** For each scheme, the newest timestamp (in Unix milliseconds) whose nonce the site may have forgotten. */
public record ForgottenTimestamps(Map<SchemeName, Long> dated) {
    /** How far past a moment a store may have accepted requests without writing them down, rounded up. */
    public static final Duration UNWRITTEN = MemoryReplayStore.LEAD.plusSeconds(1);

    static ForgottenTimestamps read(Sql sql) throws SQLException {
        return of(sql, "select scheme, dated from nonce_floor");
    }

    /** The timestamp floors that cover every nonce that the database holds. */
    public static ForgottenTimestamps aboveAllStored(Sql sql) throws SQLException {
        return of(sql, """
                select scheme, dated from nonce_floor
                union all select scheme, max(dated) from nonce group by scheme
                union all select scheme, max(dated) from nonce_previous group by scheme
                union all select scheme, cast(extract(epoch from max(dated)) * 1000 + 1 as bigint) from journal_nonce group by scheme""");
    }

    public static ForgottenTimestamps at(Function<SchemeName, Instant> time) {
        return new ForgottenTimestamps(Stream.of(SchemeName.values())
                .collect(Collectors.toMap(
                        scheme -> scheme, scheme -> time.apply(scheme).toEpochMilli())));
    }

    static ForgottenTimestamps of(Sql sql, String query) throws SQLException {
        return new ForgottenTimestamps(sql
                .query(
                        query,
                        row -> Map.entry(Labelled.parse(SchemeName.class, "scheme", row.getString(1)), row.getLong(2)))
                .stream()
                .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue, Math::max)));
    }

    /** Stores these, except where the stored floor is higher. */
    public void raise(Sql sql) throws SQLException {
        for (Map.Entry<SchemeName, Long> floor : dated.entrySet()) {
            String scheme = floor.getKey().label();
            if (sql.update(
                            "update nonce_floor set dated = greatest(dated, ?) where scheme = ?",
                            floor.getValue(),
                            scheme)
                    == 0) {
                sql.update("insert into nonce_floor values (?, ?)", scheme, floor.getValue());
            }
        }
    }

    boolean covers(SchemeName scheme, Instant timestamp) {
        Long floor = dated.get(scheme);
        return floor != null && timestamp.toEpochMilli() <= floor;
    }

    /** The time after which a fresh request of any scheme is above its floor. */
    Instant latest() {
        return Instant.ofEpochMilli(
                dated.values().stream().mapToLong(Long::longValue).max().orElse(0));
    }

    boolean coverAll(Instant timestamp) {
        return Stream.of(SchemeName.values()).allMatch(scheme -> covers(scheme, timestamp));
    }
}
