package dev.countersign.ejb.instance;

import dev.countersign.core.heartbeat.NodeHealth;
import java.time.Instant;
import java.util.UUID;

/** An instance as administrators see it. */
public record InstanceView(
        UUID id, String host, Instant started, Instant lastSeen, NodeHealth health, boolean holdsLease) {}
