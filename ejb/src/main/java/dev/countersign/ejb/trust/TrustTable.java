package dev.countersign.ejb.trust;

import dev.countersign.core.trust.TrustChange;
import dev.countersign.ejb.site.Vault;
import jakarta.persistence.EntityManager;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/** The tables of trust, and which kind of change each stores. */
enum TrustTable {
    KEYRINGS(TrustChange.OfKeyring.class, KeyringRow.class),
    NODES(TrustChange.OfNode.class, NodeRow.class),
    ALLOWLIST(TrustChange.OfAllowlist.class, AllowlistRow.class),
    REVOCATIONS(TrustChange.OfRevocation.class, RevocationRow.class),
    POLICIES(TrustChange.OfPolicy.class, PolicyRow.class);

    private final Class<? extends TrustChange> changeType;
    private final Class<? extends TrustRow> rowType;

    TrustTable(Class<? extends TrustChange> changeType, Class<? extends TrustRow> rowType) {
        this.changeType = changeType;
        this.rowType = rowType;
    }

    static TrustTable of(TrustChange change) {
        return Arrays.stream(values())
                .filter(table -> table.changeType.isInstance(change))
                .findFirst()
                .orElseThrow();
    }

    /** Every row, tombstones included, that was written after a revision. */
    static List<StampedChange> since(EntityManager em, long revision, Vault vault) {
        return Arrays.stream(values())
                .<TrustRow>flatMap(table -> em
                        .createQuery(
                                "from " + table.rowType.getSimpleName() + " where revision > :revision", table.rowType)
                        .setParameter("revision", revision)
                        .getResultList()
                        .stream())
                .map(row -> new StampedChange(row.change(vault), row.stamp(), row.revision()))
                .toList();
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
            case POLICIES -> new PolicyRow();
        };
    }
}
