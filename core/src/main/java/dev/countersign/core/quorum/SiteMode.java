package dev.countersign.core.quorum;

import dev.countersign.core.Labelled;

/** How closely sites work together. Each mode includes the one before it. */
public enum SiteMode implements Labelled {
    /** Trust is gossiped. Tickets and logouts are local. */
    OFF,
    /** Tickets, their use and logouts are gossiped too. */
    EVENTUAL,
    /** A ticket is redeemed at its issuer, and a policy may claim nonces at the signer's home site. */
    FORWARDING,
    /** Issuing a ticket, admitting a node and promoting a secret need votes. */
    STRICT;

    public boolean includes(SiteMode other) {
        return compareTo(other) >= 0;
    }
}
