package dev.countersign.core;

/**
 * A feature that the first release lacks. A node or peer site is sent data that needs it only after stating support.
 * The labels are part of the wire format.
 */
public enum Capability implements Labelled {
    /** Enforces a policy's {@code requireOwnKey}. */
    REQUIRE_OWN_KEY,

    /** Enforces a policy's {@code rules}. */
    RULES,
    /**
     * Reads a policy's {@code allowMethodOverride} and {@code upstreamTimeout}, a {@code bodyLimit} above 64 MiB, and an
     * upstream with an underscore in its host name.
     */
    EXTENDED_POLICY,
    /** Takes its view in parts, and states its position in it. */
    VIEW_PARTS,
    /** Verifies workload tokens, and reads the entries of a view that this takes. */
    WORKLOAD_TOKENS,
    /** A site records the secrets that it gives to a node, and replaces them when any site revokes that node. */
    RECORDS_GRANTS,
    /** Reads which of its callers are suspended. Without it, they are only missing from the allowlist. */
    SUSPENSION,
    /** Accepts a node's announced and previous keys beside its pinned one. */
    KEY_ROLLOVER
}
