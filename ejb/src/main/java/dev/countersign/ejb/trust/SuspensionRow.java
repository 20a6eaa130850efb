package dev.countersign.ejb.trust;

import dev.countersign.core.json.Json;
import dev.countersign.core.trust.Suspension;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.ejb.platform.site.Vault;
import jakarta.persistence.Entity;
import jakarta.persistence.Table;
import org.jspecify.annotations.Nullable;

/** A stored {@link Suspension}. It is apart from the node, so that no edit or deletion of the node ends it. */
@Entity
@Table(name = "suspension")
public class SuspensionRow extends TrustRow {
    private @Nullable String definition;

    protected SuspensionRow() {}

    @Override
    void store(TrustChange change, Vault vault) {
        Suspension suspension = ((TrustChange.OfSuspension) change).suspension();
        definition = suspension == null ? null : Json.LENIENT.text(suspension);
    }

    @Override
    TrustChange change(Vault vault) {
        return new TrustChange.OfSuspension(
                id(), definition == null ? null : Json.LENIENT.read(definition, Suspension.class));
    }
}
