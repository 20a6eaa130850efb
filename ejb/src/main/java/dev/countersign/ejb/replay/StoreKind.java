package dev.countersign.ejb.replay;

import dev.countersign.core.Labelled;

/** The choices for {@code COUNTERSIGN_REPLAY_STORE}. */
enum StoreKind implements Labelled {
    MEMORY,
    DATABASE,
    GRID
}
