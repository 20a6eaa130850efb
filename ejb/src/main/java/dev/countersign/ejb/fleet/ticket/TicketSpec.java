package dev.countersign.ejb.fleet.ticket;

import dev.countersign.core.Names;
import dev.countersign.core.join.IssuedTicket;
import dev.countersign.core.join.TicketTerms;
import dev.countersign.ejb.security.access.Actor;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * An administrator's input for creating a ticket.
 *
 * @param keyrings the node signs with the first
 * @param verifies the policies that the node verifies itself
 * @param lifetime 10 minutes when absent
 * @param holds more keyrings, with which the node does not sign
 * @param exact a node that exists keeps no keyring and verifies no policy that is not named here
 * @param ephemeral the node is deleted once it has sent no heartbeat for this long
 */
public record TicketSpec(
        @Nullable String node,
        @Nullable List<String> keyrings,
        @Nullable String role,
        @Nullable List<String> verifies,
        @Nullable Duration lifetime,
        @Nullable List<String> holds,
        @Nullable Boolean exact,
        @Nullable Duration ephemeral) {

    IssuedTicket issue(Actor actor, Instant now) {
        String id = Names.nodeId("node", node);
        TicketTerms terms = new TicketTerms(
                id,
                Objects.requireNonNullElse(keyrings, List.of()),
                role,
                Objects.requireNonNullElse(verifies, List.of()),
                Objects.requireNonNullElse(holds, List.of()),
                Boolean.TRUE.equals(exact),
                actor.scopeFor(id),
                ephemeral);
        return IssuedTicket.issue(terms, Objects.requireNonNullElse(lifetime, IssuedTicket.DEFAULT_LIFETIME), now);
    }
}
