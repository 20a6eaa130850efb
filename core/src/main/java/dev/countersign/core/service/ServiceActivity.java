package dev.countersign.core.service;

import dev.countersign.core.rejection.PolicyCount;
import dev.countersign.core.rejection.Rejection;
import dev.countersign.core.rejection.SecretUse;
import java.util.List;

/** What a service has recorded since its last call. The uses of secrets are evidence for rotation. */
public record ServiceActivity(List<Rejection> rejections, List<PolicyCount> counts, List<SecretUse> secretUses) {
    public ServiceActivity {
        rejections = List.copyOf(rejections);
        counts = List.copyOf(counts);
        secretUses = List.copyOf(secretUses);
    }
}
