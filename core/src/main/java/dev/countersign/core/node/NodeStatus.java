package dev.countersign.core.node;

import dev.countersign.core.Labelled;

/** Whether a node has access. Only an active one has. */
public enum NodeStatus implements Labelled {
    PENDING,
    ACTIVE,
    REVOKED
}
