package dev.countersign.client;

import dev.countersign.core.ProblemException;
import dev.countersign.core.Text;
import dev.countersign.core.call.NodeCall;
import dev.countersign.core.heartbeat.ViewDownload;
import dev.countersign.core.heartbeat.ViewUpdate;
import dev.countersign.core.join.JoinReply;
import dev.countersign.core.join.JoinRequest;
import dev.countersign.core.join.Ticket;
import dev.countersign.core.node.SigningKey;
import dev.countersign.core.scheme.RequestSigner;
import dev.countersign.core.scheme.SignedParts;
import dev.countersign.core.seal.SiteIdentity;
import dev.countersign.core.secret.Secret;
import dev.countersign.core.trust.TrustSnapshot;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Joins a node to a site. Its keys are made here, and only their public halves leave the folder. A join that fails, at any
 * point, can simply be repeated.
 */
public final class Joiner {
    private final ServerAddress server;
    private final NodeFolder folder;
    private final Clock clock;
    private final SiteConnection connection;

    public Joiner(ServerAddress server, Path folder) {
        this(server, folder, Clock.systemUTC());
    }

    public Joiner(ServerAddress server, Path folder, Clock clock) {
        this.server = server;
        this.folder = new NodeFolder(folder);
        this.clock = clock;
        this.connection = new SiteConnection(server, SiteConnection.TIMEOUT);
    }

    /** In the folder of a node that has joined before, a new ticket replaces its keys. */
    public NodeClient byTicket(String text) {
        Ticket ticket = Ticket.parse(text);
        folder.create();
        return folder.locked(() -> {
            Optional<Membership> present = presentAs(ticket.node());
            SiteIdentity site = siteFor(ticket);
            PrivateKeys keys = present.filter(member -> member.attempt().equals(ticket.hash()))
                    .map(Membership::keys)
                    .orElseGet(() -> folder.nextKeys(ticket.hash(), SigningKey::generate));
            Membership member = new Membership(ticket.node(), server, site, keys, ticket.hash());
            return join(member, JoinRequest.BY_TICKET, request(member, ticket.expose()), (call, reply) -> {});
        });
    }

    /** The node is active if its id is allowlisted and is the base58 of its key. Otherwise it is pending. */
    public NodeClient byClusterKey(ClusterJoin join) {
        folder.create();
        return folder.locked(() -> {
            Optional<Membership> present = folder.findMembership();
            PrivateKeys keys = present.map(Membership::keys)
                    .filter(own -> join.key() == null
                            || own.signing().publicKey().equals(join.key().publicKey()))
                    .orElseGet(() -> folder.nextKeys(
                            join.attempt(), () -> Objects.requireNonNullElseGet(join.key(), SigningKey::generate)));
            String id = Objects.requireNonNullElse(
                    join.id(), keys.signing().publicKey().base58());
            presentAs(id);
            SiteIdentity site = knownSite(join.siteFingerprint(), present).orElseGet(connection::identity);
            Membership member = new Membership(id, server, site, keys, join.attempt());
            JoinRequest request = request(member, token(id, join.clusterKey())).boundWith(join.clusterKey(), site);
            return join(member, JoinRequest.BY_CLUSTER_KEY, request, (call, reply) -> {
                if (!reply.proofs().contains(JoinReply.proof(join.clusterKey(), site, call))) {
                    throw ProblemException.invalid(
                            "server",
                            server.url()
                                    + " does not know the cluster key, so it is not your site. Check the address.");
                }
            });
        });
    }

    /**
     * Joins as a replica, with keys of its own. Repeating it in the same folder keeps those keys, and renews the workload token.
     * {@link Heartbeats} renew it too, and leave when they are closed.
     */
    public NodeClient byRule(RuleJoin join) {
        folder.create();
        return folder.locked(() -> {
            Optional<Membership> present = folder.findMembership();
            if (present.isPresent() && leaseBy(join).isEmpty()) {
                throw ProblemException.invalid(
                        "dir",
                        folder + " belongs to node " + Text.quote(present.get().id())
                                + ", which did not join by this rule. Choose another folder.");
            }
            SiteIdentity site = knownSite(join.siteFingerprint(), present).orElseGet(this::siteByTls);
            // A platform's token serves one key, so the key is on the disk before the site sees the token.
            PrivateKeys keys = present.map(Membership::keys)
                    .orElseGet(() -> folder.nextKeys("rule " + join.rule(), SigningKey::generate));
            Membership.Leased joined =
                    Membership.lease(connection, site, keys, join.rule(), PlatformToken.of(join), clock);
            folder.adopt(joined.member(), clock.instant());
            NodeClient node = new NodeClient(folder, clock, connection);
            node.finish(joined.member(), joined.view(), null);
            return node;
        });
    }

    /** The folder's replica, if it joined by this rule and has not lapsed. */
    Optional<NodeClient> resume(RuleJoin join) {
        return leaseBy(join)
                .filter(lease -> !lease.hasLapsed(clock.instant()))
                .map(lease -> new NodeClient(folder, clock, connection));
    }

    private Optional<ReplicaLease> leaseBy(RuleJoin join) {
        return folder.findMembership()
                .map(Membership::lease)
                .filter(lease -> lease.rule().equals(join.rule()));
    }

    private SiteIdentity siteByTls() {
        if (!"https".equalsIgnoreCase(server.url().getScheme())) {
            throw ProblemException.invalid(
                    "siteFingerprint",
                    "Nothing authenticates " + server.url()
                            + ", so the token was not sent. Use an https address, or give the site's fingerprint, which 'countersign sites' prints.");
        }
        return connection.identity();
    }

    /** The site, if the user or an earlier join says which fingerprint it must have. */
    private Optional<SiteIdentity> knownSite(@Nullable String fingerprint, Optional<Membership> present) {
        return Optional.ofNullable(fingerprint)
                .map(given -> siteWith(Text.clean(given).toLowerCase(Locale.ROOT), "you named"))
                .or(() -> present.map(member -> siteWith(member.site().fingerprint(), "this node joined")));
    }

    private String token(String id, Secret clusterKey) {
        SignedParts signed =
                RequestSigner.joinToken(id, clusterKey).withClock(clock).sign("POST", server.url(), new byte[0]);
        return Objects.requireNonNull(signed.headers().get(JoinRequest.TOKEN_HEADER));
    }

    private static JoinRequest request(Membership member, String credential) {
        PrivateKeys keys = member.keys();
        return new JoinRequest(
                member.id(), keys.signing().publicKey(), keys.kem().publicKey(), Secret.ofText(credential));
    }

    private NodeClient join(
            Membership member, String purpose, JoinRequest request, BiConsumer<NodeCall, JoinReply> check) {
        PrivateKeys keys = member.keys();
        SiteIdentity site = member.site();
        Instant asked = clock.instant();
        NodeCall call = NodeCall.sign(member.id(), keys.signing(), site.id(), purpose, request.sealTo(site), asked);
        JoinReply reply = call.openReply(connection.post(call), site, keys.kem(), JoinReply.class);
        check.accept(call, reply);
        folder.adopt(member, asked);
        NodeClient node = new NodeClient(folder, clock, connection);
        ViewDownload download = new ViewDownload(member.id(), ViewUpdate.NOTHING, TrustSnapshot.EMPTY);
        // A join states no capabilities, so a verifier asks again for its policies as they really are.
        if (download.take(reply.update()) && download.trust().policies().isEmpty()) {
            folder.store(download, asked);
        } else {
            node.finish(member, download, null);
        }
        return node;
    }

    private Optional<Membership> presentAs(String id) {
        Optional<Membership> present = folder.findMembership();
        if (present.map(Membership::lease).isPresent()) {
            throw ProblemException.invalid(
                    "dir", folder + " belongs to a replica, which joined by a rule. Choose another folder.");
        }
        if (present.isPresent() && !present.get().id().equals(id)) {
            throw ProblemException.invalid(
                    "dir",
                    folder + " belongs to node " + Text.quote(present.get().id()) + ". Choose another folder for "
                            + Text.quote(id) + ".");
        }
        return present;
    }

    /** The ticket's issuer, or a site that proves that it is the issuer's peer. */
    private SiteIdentity siteFor(Ticket ticket) {
        SiteIdentity site = connection.identity();
        boolean sibling = !site.fingerprint().equals(ticket.siteFingerprint())
                && connection
                        .proof(ticket)
                        .filter(proof -> proof.proves(site, ticket))
                        .isPresent();
        return sibling ? site : require(site, ticket.siteFingerprint(), "the ticket is from");
    }

    private SiteIdentity siteWith(String fingerprint, String expected) {
        return require(connection.identity(), fingerprint, expected);
    }

    private SiteIdentity require(SiteIdentity site, String fingerprint, String expected) {
        if (!site.fingerprint().equals(fingerprint)) {
            throw ProblemException.invalid(
                    "server",
                    server.url() + " is not the site that " + expected
                            + ": its keys have another fingerprint. No secret was sent to it. Check the address.");
        }
        return site;
    }
}
