package dev.countersign.core.keyring;

import dev.countersign.core.Labelled;

/** Where a version stands. All but the last verify; only the primary signs. */
public enum VersionState implements Labelled {
    STAGED,
    PRIMARY,
    RETIRING,
    RETIRED;

    public boolean verifies() {
        return this != RETIRED;
    }
}
