package dev.countersign.ejb.replay.instance;

import dev.countersign.core.health.InstanceHealth;
import org.jspecify.annotations.Nullable;

/** What an instance reports about itself with each heartbeat. {@link InstanceHealth} describes the parts. */
record InstanceCondition(
        @Nullable String obstacle, @Nullable String masterKeyProblem, double quotaUsed) {}
