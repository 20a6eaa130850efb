package dev.countersign.client;

import dev.countersign.core.ProblemException;
import dev.countersign.core.Text;
import dev.countersign.core.heartbeat.Heartbeat;
import dev.countersign.core.heartbeat.HeartbeatReport;
import dev.countersign.core.heartbeat.Standing;
import dev.countersign.core.heartbeat.ViewDownload;
import dev.countersign.core.heartbeat.ViewUpdate;
import dev.countersign.core.join.Rekey;
import dev.countersign.core.join.ReplicaJoin;
import dev.countersign.core.join.ScheduledRekey;
import dev.countersign.core.json.Json;
import dev.countersign.core.keyring.Keyring;
import dev.countersign.core.node.Node;
import dev.countersign.core.node.NodeKey;
import dev.countersign.core.node.SigningKey;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.scheme.RequestSigner;
import dev.countersign.core.scheme.SignerKeys;
import dev.countersign.core.secret.SecretEncoding;
import dev.countersign.core.trust.TrustSnapshot;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A node that has joined. It works from its folder, whether or not the server is up, and sees at once what an agent or
 * a command has stored there. Thread-safe. Every failure is a {@link ProblemException}.
 */
public final class NodeClient {
    private static final String REKEY_ATTEMPT = "rekey";

    private final NodeFolder folder;
    private final Clock clock;
    private @Nullable SiteConnection connection;

    NodeClient(NodeFolder folder, Clock clock) {
        this(folder, clock, null);
    }

    NodeClient(NodeFolder folder, Clock clock, @Nullable SiteConnection connection) {
        this.connection = connection;
        this.folder = folder;
        this.clock = clock;
    }

    /** Opens the folder of a node that has {@link Joiner joined}. It makes no network call. */
    public static NodeClient open(Path folder) {
        return open(folder, Clock.systemUTC());
    }

    public static NodeClient open(Path folder, Clock clock) {
        NodeFolder files = new NodeFolder(folder);
        files.membership();
        return new NodeClient(files, clock);
    }

    public String id() {
        return folder.membership().id();
    }

    /** Present if the folder joined by a rule. */
    public Optional<String> replicaId() {
        return lease().map(ReplicaLease::id);
    }

    public ServerAddress server() {
        return folder.membership().server();
    }

    public SigningKey signingKey() {
        return folder.membership().keys().signing();
    }

    public NodeState state() {
        return folder.state();
    }

    /** A keyring that the node holds. Sign with its primary version, and accept them all. */
    public Keyring keyring(String name) {
        return admitted()
                .keyring(name)
                .orElseThrow(() -> ProblemException.invalid(
                        "keyring",
                        "Node " + Text.quote(id()) + " does not hold keyring " + Text.quote(name)
                                + ". Ask an administrator to give it to the node."));
    }

    /** The keyring that the node signs with, if it has one. */
    Optional<Keyring> signingKeyring() {
        TrustSnapshot trust = admitted();
        return trust.node(id()).map(Node::keyring).flatMap(trust::keyring);
    }

    /**
     * Signs with the node's keyring where the scheme can and the node has one, and otherwise with its own key. A replica
     * prefers its own key, which can be revoked at once.
     */
    public NodeSigner signer(SchemeName scheme) {
        boolean usesSecret = (scheme.usesNodeKeyring() || scheme.usesPolicyKeyring())
                && !(scheme.usesOwnKey() && lease().isPresent());
        return new NodeSigner(() -> signerWith(scheme, usesSecret ? signingKeyring() : Optional.empty()));
    }

    /** Signs with another keyring that the node holds, such as a policy's for {@code envelope}. */
    public NodeSigner signer(SchemeName scheme, String keyring) {
        return new NodeSigner(() -> signerWith(scheme, Optional.of(keyring(keyring))));
    }

    /** Signs {@code rfc9421} with the node's own key, even if it has a keyring. */
    public NodeSigner ownKeySigner() {
        return ownKeySigner(SchemeName.RFC9421);
    }

    NodeSigner ownKeySigner(SchemeName scheme) {
        return new NodeSigner(() -> signerWith(scheme, Optional.empty()));
    }

    /** Fetches what has changed, and confirms nothing. */
    public NodeState refresh() {
        return exchange(null);
    }

    /** Heartbeats that are not yet {@link Heartbeats#start started}. */
    public Heartbeats heartbeats(Duration interval, HeartbeatListener listener) {
        return new Heartbeats(this, HeartbeatReport.checkInterval(interval), listener, clock);
    }

    /** Keeps the folder current in the background, until the result is closed. */
    public Heartbeats startHeartbeats(Duration interval) {
        return heartbeats(interval, state -> {}).start();
    }

    /** Replaces both of the node's keys at once, in a call signed with the old signing key. Repeat it if it fails. */
    public NodeKey rekey() {
        requirePinnedKey();
        // This completes an earlier attempt whose reply was lost.
        refresh();
        return folder.locked(() -> {
            Membership old = folder.membership();
            PrivateKeys next = folder.nextKeys(REKEY_ATTEMPT, SigningKey::generate);
            sendKeys(old, next, Rekey.PURPOSE, Standing.class);
            folder.adopt(old.withKeys(next), clock.instant());
            return next.signing().publicKey();
        });
    }

    /**
     * Renews a replica's workload token if half of its lifetime has passed, for a program that sends no {@link Heartbeats}. It throws
     * only if the replica has lapsed and cannot renew, and does nothing for any other node.
     */
    public void renewIfDue() {
        lease().filter(lease -> lease.isDue(clock.instant())).ifPresent(lease -> {
            try {
                renew(false);
            } catch (ProblemException e) {
                if (lease.hasLapsed(clock.instant())) {
                    throw lease.notRenewed(e, clock.instant());
                }
            }
        });
    }

    Optional<ReplicaLease> lease() {
        return folder.findMembership().map(Membership::lease);
    }

    void renew(boolean unknownToSite) {
        folder.locked(() -> {
            Membership old = folder.membership();
            ReplicaLease lease = Objects.requireNonNull(old.lease());
            if (!unknownToSite && !lease.isDue(clock.instant())) {
                // Another process has just renewed.
                return state();
            }
            Membership.Leased next =
                    Membership.lease(connection(), old.site(), old.keys(), lease.rule(), lease.source(), clock);
            folder.adopt(next.member(), clock.instant());
            // Rotations did not wait for a replica that was gone, so it starts from an empty view as a new one does.
            boolean wasGone = unknownToSite
                    || lease.hasLapsed(clock.instant())
                    || !old.id().equals(next.member().id());
            return wasGone ? finish(next.member(), next.view(), null) : state();
        });
    }

    RunningMark markRunning() {
        return folder.markRunning();
    }

    /** Leaves unless another process runs on the folder. The keys stay, so that the same token can join again. */
    void leaveIfLast(RunningMark own) {
        folder.locked(() -> {
            ReplicaLease lease = lease().orElse(null);
            if (own.removeAndFindOthers() || lease == null || lease.hasLapsed(clock.instant())) {
                return false;
            }
            try {
                call(ReplicaJoin.LEAVE, Map.of(), ReplicaJoin.Left.class);
            } catch (ProblemException e) {
                if (e.kind() != ProblemException.Kind.UNAUTHENTICATED) {
                    throw e;
                }
            }
            folder.adopt(folder.membership().withLease(lease.endedAt(clock.instant())), clock.instant());
            return true;
        });
    }

    void requirePinnedKey() {
        if (lease().isPresent()) {
            throw ProblemException.invalid(
                    "dir",
                    folder
                            + " belongs to a replica, whose key is not pinned and cannot be replaced. A new replica makes a new key.");
        }
    }

    boolean keysAreOlderThan(Duration age) {
        return Duration.between(folder.keysSince(), clock.instant()).compareTo(age) >= 0;
    }

    /**
     * Announces the next keys, and switches to them if nobody is left to wait for. The next heartbeat of any process tells the site.
     * Returns who it waits for.
     */
    List<String> announceOrSwitch(Duration age) {
        return folder.locked(() -> {
            if (!keysAreOlderThan(age)) {
                // Another process has just switched.
                return List.of();
            }
            Membership old = folder.membership();
            // Named after the key that announces them, so that a file left by a crash is never used after that key.
            PrivateKeys next = folder.nextKeys("after " + old.keys().signing().publicKey(), SigningKey::generate);
            List<String> waitingFor = sendKeys(old, next, ScheduledRekey.ANNOUNCE, ScheduledRekey.Progress.class)
                    .waitingFor();
            if (waitingFor.isEmpty()) {
                folder.adopt(old.withKeys(next), clock.instant());
            }
            return waitingFor;
        });
    }

    private <T> T sendKeys(Membership old, PrivateKeys next, String purpose, Class<T> replyType) {
        Instant now = clock.instant();
        byte[] payload = Rekey.payload(
                old.id(), next.signing(), next.kem().publicKey(), old.site().id(), now);
        return old.call(connection(), purpose, payload, replyType, now);
    }

    /** The site's revision of the stored view; 0 if the first release stored it, which drops what it does not know. */
    long viewRevision() {
        ViewUpdate about = folder.view().about();
        return about.progress() == null ? 0 : about.revision();
    }

    /** Sends JSON to the site under the node's own key, and returns the site's reply to that very call. */
    public <T> T call(String purpose, Object payload, Class<T> replyType) {
        return folder.membership().call(connection(), purpose, Json.LENIENT.bytes(payload), replyType, clock.instant());
    }

    /** The folder stays locked from request to reply, so a slow process cannot store an older view over a newer. */
    NodeState exchange(@Nullable HeartbeatReport report) {
        return folder.locked(() -> {
            Membership member = folder.membership();
            try {
                return exchangeAs(member, report);
            } catch (ProblemException e) {
                if (e.kind() != ProblemException.Kind.UNAUTHENTICATED) {
                    throw e;
                }
                // The site may have pinned new keys in a call whose reply never came.
                Membership rekeyed =
                        member.withKeys(folder.findNextKeys(REKEY_ATTEMPT).orElseThrow(() -> e));
                NodeState state = exchangeAs(rekeyed, report);
                folder.adopt(rekeyed, clock.instant());
                return state;
            }
        });
    }

    private NodeState exchangeAs(Membership member, @Nullable HeartbeatReport report) {
        ViewFiles.View known = folder.view();
        return finish(member, new ViewDownload(member.id(), known.about(), known.trust()), report);
    }

    /** Fetches the parts that are missing, and stores the view. The caller holds the folder's lock. */
    NodeState finish(Membership member, ViewDownload download, @Nullable HeartbeatReport report) {
        Instant asked;
        ViewUpdate part;
        do {
            asked = clock.instant();
            byte[] payload = Json.LENIENT.bytes(download.question(report));
            part = member.call(connection(), Heartbeat.PURPOSE, payload, ViewUpdate.class, asked);
        } while (!download.take(part));
        folder.store(download, asked);
        return folder.state();
    }

    private RequestSigner signerWith(SchemeName scheme, Optional<Keyring> keyring) {
        Membership member = folder.membership();
        ReplicaLease lease = member.lease();
        if (lease != null && lease.hasLapsed(clock.instant())) {
            throw ProblemException.unavailable(
                    lease.describe(clock.instant()) + ", and cannot sign until it has renewed its workload token.");
        }
        String token = lease == null ? null : SecretEncoding.TEXT.expose(lease.token());
        SignerKeys keys = keyring.map(
                        held -> new SignerKeys(member.id(), null, held.primary().secret()))
                .orElseGet(() -> new SignerKeys(member.id(), member.keys().signing(), null, token));
        return RequestSigner.of(scheme, keys).withClock(clock);
    }

    private TrustSnapshot admitted() {
        ViewFiles.View view = folder.view();
        if (view.digest().isEmpty()) {
            throw ProblemException.unavailable(folder + " holds no secrets yet. Run the agent to fetch them.");
        }
        if (view.standing() != Standing.ADMITTED) {
            view.standing().requireAdmitted(id());
        }
        return view.trust();
    }

    private synchronized SiteConnection connection() {
        ServerAddress server = server();
        if (connection == null || !connection.server().equals(server)) {
            connection = new SiteConnection(server, SiteConnection.TIMEOUT);
        }
        return connection;
    }
}
