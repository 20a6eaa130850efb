package dev.countersign.ejb.trust;

import dev.countersign.core.joinrule.JoinRule;
import dev.countersign.core.json.Json;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.ejb.platform.site.Vault;
import jakarta.persistence.Entity;
import jakarta.persistence.Table;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A stored {@link JoinRule}. It is only ever read whole, so it is kept as its JSON. */
@Entity
@Table(name = "join_rule")
public class JoinRuleRow extends TrustRow {
    private @Nullable String definition;

    protected JoinRuleRow() {}

    @Override
    void store(TrustChange change, Vault vault) {
        JoinRule rule = ((TrustChange.OfJoinRule) change).rule();
        definition = rule == null ? null : Json.LENIENT.text(rule);
    }

    @Override
    TrustChange change(Vault vault) {
        return new TrustChange.OfJoinRule(id(), isDeleted() ? null : rule());
    }

    public JoinRule rule() {
        return Json.LENIENT.read(Objects.requireNonNull(definition), JoinRule.class);
    }
}
