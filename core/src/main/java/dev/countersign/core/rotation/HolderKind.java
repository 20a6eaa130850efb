package dev.countersign.core.rotation;

import dev.countersign.core.Labelled;

/** How the server learns which versions a holder has. */
public enum HolderKind implements Labelled {
    /** It fetches its secrets and reports by heartbeat. */
    AGENT,
    /** It joined by a rule. Its live replicas report, and nothing waits for it while it has none. */
    REPLICAS,
    /** It has no agent and only signs, so its requests show what it has. */
    CALLER,
    /** Nothing shows what it has, so an administrator confirms it. */
    UNOBSERVED
}
