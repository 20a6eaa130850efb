package dev.countersign.core.policy;

import dev.countersign.core.Labelled;

/** Where a request's nonce is claimed. */
public enum NonceHome implements Labelled {
    /** Wherever the request is verified. */
    LOCAL,
    /** At the server, also by services that verify for themselves, so that they can run several replicas. */
    SERVER,
    /** As {@link #SERVER}, and among sites at the signer's home site. */
    HOME_SITE
}
