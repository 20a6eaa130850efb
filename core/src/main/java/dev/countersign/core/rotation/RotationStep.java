package dev.countersign.core.rotation;

import dev.countersign.core.Labelled;

/** What a keyring's rotation does next. */
public enum RotationStep implements Labelled {
    /** No rotation is under way. */
    NONE,
    PROMOTE,
    RETIRE
}
