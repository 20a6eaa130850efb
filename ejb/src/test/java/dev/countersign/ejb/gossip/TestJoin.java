package dev.countersign.ejb.gossip;

import static dev.countersign.ejb.TestSite.ADMIN;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.core.call.NodeCall;
import dev.countersign.core.join.JoinRequest;
import dev.countersign.core.join.TicketState;
import dev.countersign.core.node.NodeKey;
import dev.countersign.core.node.SigningKey;
import dev.countersign.core.seal.KemKeyPair;
import dev.countersign.core.seal.SiteIdentity;
import dev.countersign.core.secret.Secret;
import dev.countersign.ejb.TestSite;
import dev.countersign.ejb.fleet.join.JoinService;
import dev.countersign.ejb.fleet.ticket.TicketService;
import dev.countersign.ejb.fleet.ticket.TicketSpec;
import dev.countersign.ejb.fleet.ticket.TicketView;
import dev.countersign.ejb.platform.site.SiteKeyStore;

/** A machine with keys of its own, which joins a {@link TestSite} by ticket. */
public final class TestJoin {
    private final SigningKey key = SigningKey.generate();
    private final KemKeyPair kem = KemKeyPair.generate();

    public static TicketView ticket(TestSite issuer, String node) {
        return issuer.get(TicketService.class)
                .create(ADMIN, new TicketSpec(node, null, null, null, null, null, null, null));
    }

    public static TicketState state(TestSite site, TicketView ticket) {
        return site.get(TicketService.class).get(ADMIN, ticket.id().toString()).state();
    }

    public NodeKey key() {
        return key.publicKey();
    }

    public TestJoin join(TestSite site, TicketView ticket) {
        SiteIdentity identity = site.get(SiteKeyStore.class).keys().identity();
        JoinRequest join = new JoinRequest(
                ticket.node(), key(), kem.publicKey(), Secret.of(ticket.ticket().getBytes(UTF_8)));
        NodeCall call = NodeCall.sign(
                ticket.node(),
                key,
                identity.id(),
                JoinRequest.BY_TICKET,
                join.sealTo(identity),
                site.clock().instant());
        site.get(JoinService.class).byTicket(call.bytes(), "127.0.0.1");
        return this;
    }
}
