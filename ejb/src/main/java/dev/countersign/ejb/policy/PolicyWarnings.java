package dev.countersign.ejb.policy;

import dev.countersign.core.policy.Policy;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.ejb.trust.Revision;
import dev.countersign.ejb.trust.StampedChange;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.event.Observes;
import java.util.Optional;
import java.util.logging.Logger;

/** Says loudly that a policy does not enforce: at start-up, and whenever one is saved that way. */
@ApplicationScoped
class PolicyWarnings {
    private static final Logger LOG = Logger.getLogger(PolicyWarnings.class.getName());

    static Optional<String> of(Policy policy) {
        String start = "NOT ENFORCING: policy " + policy.name() + " is in mode "
                + policy.mode().label();
        return switch (policy.mode()) {
            case OFF -> Optional.of(start + ". Nothing is checked, and anyone can call its service.");
            case SOFT -> Optional.of(start + ". Failures are recorded, but anyone can call its service.");
            case ENFORCE -> Optional.empty();
        };
    }

    void warn(@Observes Revision revision) {
        for (StampedChange stamped : revision.changes()) {
            if (stamped.change() instanceof TrustChange.OfPolicy change && change.policy() != null) {
                of(change.policy()).ifPresent(LOG::warning);
            }
        }
    }
}
