package dev.countersign.ejb.trust;

import dev.countersign.core.gossip.EntryId;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.ejb.platform.site.Vault;
import jakarta.persistence.EntityManager;
import jakarta.persistence.TypedQuery;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The tables of trust, and which kind of change each stores. */
enum TrustTable {
    KEYRINGS(TrustChange.OfKeyring.class, KeyringRow.class),
    NODES(TrustChange.OfNode.class, NodeRow.class),
    ALLOWLIST(TrustChange.OfAllowlist.class, AllowlistRow.class),
    REVOCATIONS(TrustChange.OfRevocation.class, RevocationRow.class),
    SUSPENSIONS(TrustChange.OfSuspension.class, SuspensionRow.class),
    POLICIES(TrustChange.OfPolicy.class, PolicyRow.class),
    JOIN_RULES(TrustChange.OfJoinRule.class, JoinRuleRow.class);

    private final Class<? extends TrustChange> changeType;
    private final Class<? extends TrustRow> rowType;

    TrustTable(Class<? extends TrustChange> changeType, Class<? extends TrustRow> rowType) {
        this.changeType = changeType;
        this.rowType = rowType;
    }

    static TrustTable of(EntryId id) {
        return Arrays.stream(values())
                .filter(table -> table.changeType.equals(id.kind()))
                .findFirst()
                .orElseThrow();
    }

    /** Every row, tombstones included, that was written after a revision. */
    static Stream<TrustRow> rows(EntityManager em, long revision) {
        return Arrays.stream(values()).flatMap(table -> table.where(em, "revision > ?1", revision));
    }

    /** As {@link #rows(EntityManager, long)}, without those that a peer sent, and without the kinds that travel in replicated records. */
    static Stream<TrustRow> rows(EntityManager em, long revision, String notVia) {
        return Arrays.stream(values())
                .filter(table -> table != JOIN_RULES && table != SUSPENSIONS)
                .flatMap(table -> table.where(em, "revision > ?1 and (via is null or via <> ?2)", revision, notVia));
    }

    /** Whether the table has a row for each node, and so may be large. */
    boolean isPerNode() {
        return this != KEYRINGS && this != POLICIES && this != JOIN_RULES;
    }

    Stream<TrustRow> findAll(EntityManager em, List<String> keys) {
        return where(em, "id in ?1", keys);
    }

    static List<TimestampedChange> since(EntityManager em, long revision, Vault vault) {
        return rows(em, revision)
                .map(row -> new TimestampedChange(row.change(vault), row.stamp(), row.revision()))
                .toList();
    }

    /** The tombstones that were stored before a time. That of a revocation or a suspension, which says that it was lifted, never expires. */
    static List<TrustRow> tombstones(EntityManager em, Instant before) {
        return Arrays.stream(values())
                .filter(table -> table != REVOCATIONS && table != SUSPENSIONS)
                .flatMap(table -> table.where(em, "deleted = true and written < ?1", before))
                .toList();
    }

    private Stream<TrustRow> where(EntityManager em, String condition, Object... values) {
        TypedQuery<TrustRow> query =
                em.createQuery("from " + rowType.getSimpleName() + " where " + condition, TrustRow.class);
        for (int i = 0; i < values.length; i++) {
            query.setParameter(i + 1, values[i]);
        }
        return query.getResultList().stream();
    }

    Optional<TrustRow> find(EntityManager em, String key) {
        return Optional.ofNullable(em.find(rowType, key));
    }

    TrustRow newRow() {
        return switch (this) {
            case KEYRINGS -> new KeyringRow();
            case NODES -> new NodeRow();
            case ALLOWLIST -> new AllowlistRow();
            case REVOCATIONS -> new RevocationRow();
            case SUSPENSIONS -> new SuspensionRow();
            case POLICIES -> new PolicyRow();
            case JOIN_RULES -> new JoinRuleRow();
        };
    }
}
