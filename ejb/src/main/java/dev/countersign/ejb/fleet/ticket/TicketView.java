package dev.countersign.ejb.fleet.ticket;

import dev.countersign.core.join.IssuedTicket;
import dev.countersign.core.join.TicketState;
import dev.countersign.core.join.TicketTerms;
import dev.countersign.core.node.NodeKey;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A ticket as administrators see it.
 *
 * @param usedBy the fingerprint of the key that redeemed it
 * @param ticket its text, in the answer that creates it and never again
 */
public record TicketView(
        UUID id,
        String node,
        List<String> keyrings,
        @Nullable String role,
        List<String> verifies,
        List<String> holds,
        boolean exact,
        @Nullable Duration ephemeral,
        TicketState state,
        Instant created,
        Instant expires,
        @Nullable String usedBy,
        @Nullable String ticket) {
    static TicketView of(IssuedTicket issued, Instant now, @Nullable String text) {
        TicketTerms terms = issued.terms();
        NodeKey key = issued.usedBy();
        return new TicketView(
                issued.id(),
                terms.node(),
                terms.keyrings(),
                terms.role(),
                terms.verifies(),
                terms.holds(),
                terms.exact(),
                terms.ephemeral(),
                issued.state(now),
                issued.created(),
                issued.expires(),
                key == null ? null : key.fingerprint(),
                text);
    }

    public List<String> allKeyrings() {
        return Stream.concat(keyrings.stream(), holds.stream()).toList();
    }

    @Override
    public String toString() {
        return "TicketView[" + id + "]";
    }
}
