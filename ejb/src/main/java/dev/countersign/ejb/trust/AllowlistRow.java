package dev.countersign.ejb.trust;

import dev.countersign.core.trust.TrustChange;
import dev.countersign.ejb.platform.site.Vault;
import jakarta.persistence.Entity;
import jakarta.persistence.Table;

/** A stored allowlist entry. */
@Entity
@Table(name = "allowlist_entry")
public class AllowlistRow extends TrustRow {
    protected AllowlistRow() {}

    @Override
    void store(TrustChange change, Vault vault) {}

    @Override
    TrustChange change(Vault vault) {
        return new TrustChange.OfAllowlist(id(), !isDeleted());
    }

    /** Puts an id on the allowlist or takes it off, with an audit entry if that changes anything. */
    public static void set(TrustEdit edit, String id, boolean listed) {
        if (edit.trust().isListed(id) != listed) {
            edit.apply(new TrustChange.OfAllowlist(id, listed));
            edit.audit(listed ? "allowlist.add" : "allowlist.remove", id, "");
        }
    }
}
