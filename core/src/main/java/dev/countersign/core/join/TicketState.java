package dev.countersign.core.join;

import dev.countersign.core.Labelled;

/** Whether a ticket can still be redeemed. Only an open one can. */
public enum TicketState implements Labelled {
    OPEN,
    USED,
    EXPIRED,
    VOID
}
