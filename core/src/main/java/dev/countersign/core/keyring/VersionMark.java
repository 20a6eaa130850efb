package dev.countersign.core.keyring;

import dev.countersign.core.Labelled;

/** A flag that rotation keeps on a secret version, in addition to its state. */
public enum VersionMark implements Labelled {
    /** The scheduler moves it to its next state. */
    DRIVEN,
    /** A person has its secret, so a caller without an agent may sign with it even while it is staged. */
    HANDED_OVER,
    /** A revoked or deleted node, or a removed site, has its secret. */
    COMPROMISED,
    /** It was primary before the present one, and a roll-back returns to it. */
    FALLBACK
}
