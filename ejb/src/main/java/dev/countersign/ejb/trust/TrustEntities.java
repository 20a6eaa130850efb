package dev.countersign.ejb.trust;

import dev.countersign.ejb.platform.database.AreaEntities;
import jakarta.enterprise.context.Dependent;
import java.util.List;

/** The JPA entities of this area. */
@Dependent
class TrustEntities implements AreaEntities {
    @Override
    public List<Class<?>> classes() {
        return List.of(
                AllowlistRow.class,
                ForgottenRow.class,
                JoinRuleRow.class,
                KeyringRow.class,
                NodeRow.class,
                PolicyRow.class,
                ReplicatedRecordRow.class,
                RevocationRow.class,
                SecretVersionRow.class,
                SuspensionRow.class);
    }
}
