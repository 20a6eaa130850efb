package dev.countersign.ejb.policy.service;

import dev.countersign.core.Digests;
import dev.countersign.core.ProblemException;
import dev.countersign.core.Text;
import dev.countersign.core.call.NodeCall;
import dev.countersign.core.node.Node;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.rejection.Activity;
import dev.countersign.core.rejection.RejectionIds;
import dev.countersign.core.replay.ClaimResult;
import dev.countersign.core.replay.NonceClaim;
import dev.countersign.core.replay.ReplayStore;
import dev.countersign.core.seal.MessageHeader;
import dev.countersign.core.secret.Secret;
import dev.countersign.core.service.NonceBudgets;
import dev.countersign.core.service.ServiceActivity;
import dev.countersign.core.service.ServiceCalls;
import dev.countersign.core.service.ServiceIds;
import dev.countersign.core.service.ServiceReport;
import dev.countersign.core.service.ServiceRights;
import dev.countersign.ejb.fleet.call.NodeCallAuthenticator;
import dev.countersign.ejb.fleet.call.NodeOrReplicaCall;
import dev.countersign.ejb.keyring.rotation.UseRecorder;
import dev.countersign.ejb.peer.quorum.HomeSiteReplayStore;
import dev.countersign.ejb.platform.site.SiteKeyStore;
import dev.countersign.ejb.platform.site.StartedEvent;
import dev.countersign.ejb.replay.InstanceReplayStore;
import dev.countersign.ejb.trust.TrustStore;
import dev.countersign.ejb.verification.ActivityWriter;
import dev.countersign.ejb.verification.InstanceVerifier;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Inject;
import java.time.Clock;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Handles protected services' calls: nonce claims, activity reports and requests for their rejection key. */
@ApplicationScoped
public class ServiceCallHandler {
    private volatile @Nullable Secret siteKey;
    private volatile NonceBudgets budgets = new NonceBudgets(0, 0);

    @Inject
    ParallelClaims claims;

    @Inject
    NodeCallAuthenticator calls;

    @Inject
    TrustStore store;

    @Inject
    HomeSiteReplayStore nonces;

    @Inject
    InstanceVerifier verification;

    @Inject
    ActivityWriter log;

    @Inject
    UseRecorder uses;

    @Inject
    SiteKeyStore site;

    @Inject
    Clock clock;

    void setBudgets(@Observes StartedEvent started, InstanceReplayStore local) {
        int quota = local.quota();
        budgets = new NonceBudgets(quota, Math.max(quota, ReplayStore.DEFAULT_QUOTA));
    }

    public byte[] idKey(byte[] body) {
        NodeOrReplicaCall from = calls.fromAdmittedOrReplica(body, ServiceCalls.ID_KEY);
        ServiceCalls.IdKey key =
                new ServiceCalls.IdKey(ids(sender(from.call()).id()).key());
        return from.call().sealedReply(key, site.keys(), from.kemKey(), clock.instant());
    }

    public byte[] activity(byte[] body) {
        NodeCall call = calls.fromAdmittedOrReplica(body, ServiceCalls.ACTIVITY).call();
        ServiceReport report = new ServiceReport(
                rights(call), ids(call.node()), call.message().header().time(), clock.instant());
        ServiceActivity activity = report.checked(call.message().payload(ServiceActivity.class));
        if (isFirstSight(call)) {
            log.write(new Activity(activity.rejections(), activity.counts(), activity.callsOrNone()), call.node());
            uses.add(activity.secretUses());
        }
        return call.signedReply(new ServiceCalls.Receipt(), site.keys(), clock.instant());
    }

    /** A repeat of this call finds its nonces claimed, and changes nothing. */
    public byte[] claimNonces(byte[] body) {
        NodeCall call = calls.fromAdmittedOrReplica(body, ServiceCalls.NONCES).call();
        ServiceRights rights = rights(call);
        List<ClaimResult> results = claims.make(
                call.message().payload(ServiceCalls.NonceBatch.class).claims(),
                claim -> rights.claim(claim, nonces, budgets, clock.instant()));
        return call.signedReply(new ServiceCalls.NonceResults(results), site.keys(), clock.instant());
    }

    /** The ids under which the rejection would be stored, one for each service that could have given out this id. */
    public List<RejectionIds.Parts> storedIds(String callersId) {
        return store.snapshot().nodes().stream()
                .filter(node -> !node.verifies().isEmpty())
                .map(node -> ids(node.id()).find(callersId))
                .toList();
    }

    /** Refuses a replayed report, which would otherwise be counted again. */
    private boolean isFirstSight(NodeCall call) {
        MessageHeader header = call.message().header();
        ClaimResult result = nonces.claim(new NonceClaim(
                "report/" + call.node(),
                Digests.sha256(call.bytes()),
                SchemeName.RFC9421,
                header.time(),
                header.time().plus(MessageHeader.WINDOW)));
        if (result != ClaimResult.FIRST_SIGHT && result != ClaimResult.REPLAY) {
            throw ProblemException.unavailable(
                    "The server cannot take reports yet. If this lasts, check the service's clock.");
        }
        return result == ClaimResult.FIRST_SIGHT;
    }

    private ServiceRights rights(NodeCall call) {
        return new ServiceRights(sender(call), store.snapshot());
    }

    private Node sender(NodeCall call) {
        return store.snapshot()
                .node(call.node())
                .filter(node -> !node.verifies().isEmpty())
                .orElseThrow(() -> ProblemException.forbidden("Node " + Text.quote(call.node())
                        + " verifies no policy. Ask an administrator to give it one."));
    }

    private ServiceIds ids(String node) {
        Secret key = siteKey;
        if (key == null) {
            key = verification.rejectionKey();
            siteKey = key;
        }
        return new ServiceIds(key, node);
    }
}
