package dev.countersign.ejb.fleet.join;

import dev.countersign.core.call.NodeCall;
import dev.countersign.core.join.ReplicaJoin;
import dev.countersign.core.joinrule.Workload;
import dev.countersign.core.workload.WorkloadToken;
import dev.countersign.ejb.fleet.call.NodeCallAuthenticator;
import dev.countersign.ejb.fleet.joinrule.WorkloadAdmission;
import dev.countersign.ejb.fleet.replica.Replica;
import dev.countersign.ejb.fleet.replica.ReplicaRegistry;
import dev.countersign.ejb.platform.site.SiteKeyStore;
import dev.countersign.ejb.trust.TrustStore;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import java.time.Clock;

/** Handles a replica's calls to join, to renew and to leave. Each carries its own proof, so no role is checked. */
@ApplicationScoped
public class ReplicaJoinHandler {
    @Inject
    TrustStore store;

    @Inject
    NodeCallAuthenticator calls;

    @Inject
    WorkloadAdmission admission;

    @Inject
    ReplicaRegistry replicas;

    @Inject
    SiteKeyStore site;

    @Inject
    Clock clock;

    public byte[] join(byte[] body, String source) {
        NodeCall call = calls.fromStranger(body, ReplicaJoin.PURPOSE);
        ReplicaJoin join = ReplicaJoin.open(call, site.keys());
        // Check the token first, so that an unauthenticated caller cannot take the lock on trust.
        Workload workload = admission.check(join.rule(), join.exposePlatformToken(), source);
        Replica replica = replicas.join(join, workload, call.message().header().time(), source);
        WorkloadToken token = new WorkloadToken(
                site.keys().id(), replica.node(), replica.key(), replica.rule(), replica.matched(), replica.expires());
        ReplicaJoin.Reply reply = new ReplicaJoin.Reply(
                replica.node(),
                replica.id(),
                token.sign(site.keys()),
                workload.rule().lifetime(),
                store.revision().number());
        return call.sealedReply(reply, site.keys(), join.kemKey(), clock.instant());
    }

    /** The answer is the same whether or not the key is a live replica's, so the call can be repeated. */
    public byte[] leave(byte[] body, String source) {
        NodeCall call = calls.fromStranger(body, ReplicaJoin.LEAVE);
        replicas.leave(call, source);
        return call.signedReply(new ReplicaJoin.Left(), site.keys(), clock.instant());
    }
}
