package dev.countersign.web.node;

import dev.countersign.core.ProblemException;
import dev.countersign.core.call.NodeCall;
import dev.countersign.core.heartbeat.Heartbeat;
import dev.countersign.core.join.JoinRequest;
import dev.countersign.core.join.Rekey;
import dev.countersign.core.join.ReplicaJoin;
import dev.countersign.core.join.ScheduledRekey;
import dev.countersign.core.seal.SealedMessage;
import dev.countersign.core.seal.SiteIdentity;
import dev.countersign.core.verify.RefusalResponse;
import dev.countersign.ejb.fleet.heartbeat.HeartbeatHandler;
import dev.countersign.ejb.fleet.heartbeat.ScheduledRekeyHandler;
import dev.countersign.ejb.fleet.join.ClusterKeyVerifier;
import dev.countersign.ejb.fleet.join.JoinService;
import dev.countersign.ejb.fleet.join.ReplicaJoinHandler;
import dev.countersign.ejb.platform.site.SiteKeyStore;
import dev.countersign.ejb.security.access.TrustedProxies;
import dev.countersign.filter.ServletRequests;
import dev.countersign.web.api.JsonBodyProvider;
import dev.countersign.web.api.ProblemMapper;
import dev.countersign.web.api.PublicRoute;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import java.io.IOException;
import java.io.InputStream;

/** The routes that nodes call. Each body is a {@link NodeCall}, and each reply is signed by the site. */
@Path("v1/node")
@PublicRoute("Each call is signed by the node's own key, and a join carries a ticket or a token besides.")
@Produces(SealedMessage.MEDIA_TYPE)
@ApplicationScoped
public class NodeCallResource {
    private static final int MAX_JOIN = 32 << 10;

    @Inject
    SiteKeyStore site;

    @Inject
    JoinService joins;

    @Inject
    HeartbeatHandler heartbeats;

    @Inject
    ReplicaJoinHandler replicas;

    @Inject
    ScheduledRekeyHandler rekeys;

    @Inject
    TrustedProxies proxies;

    @GET
    @Path("site")
    @PublicRoute("Public keys, which a node checks against the fingerprint in its ticket.")
    @Produces(MediaType.APPLICATION_JSON)
    public SiteIdentity site() {
        return site.keys().identity();
    }

    @POST
    @Path(JoinRequest.BY_TICKET)
    public byte[] join(InputStream body, @Context HttpServletRequest request) throws IOException {
        return joins.byTicket(JsonBodyProvider.readAtMost(body, MAX_JOIN), source(request));
    }

    @POST
    @Path(JoinRequest.BY_CLUSTER_KEY)
    public Response joinByClusterKey(InputStream body, @Context HttpServletRequest request) throws IOException {
        try {
            return Response.ok(joins.byClusterKey(JsonBodyProvider.readAtMost(body, MAX_JOIN), source(request)))
                    .build();
        } catch (ProblemException e) {
            return ProblemMapper.of(e)
                    .header(RefusalResponse.ID_HEADER, e.details().get(ClusterKeyVerifier.REJECTION))
                    .build();
        }
    }

    @POST
    @Path(ReplicaJoin.PURPOSE)
    public byte[] joinByRule(InputStream body, @Context HttpServletRequest request) throws IOException {
        return replicas.join(JsonBodyProvider.readAtMost(body, MAX_JOIN), source(request));
    }

    @POST
    @Path(ReplicaJoin.LEAVE)
    public byte[] leave(InputStream body, @Context HttpServletRequest request) throws IOException {
        return replicas.leave(JsonBodyProvider.readAtMost(body, MAX_JOIN), source(request));
    }

    @POST
    @Path(Rekey.PURPOSE)
    public byte[] rekey(InputStream body, @Context HttpServletRequest request) throws IOException {
        return joins.rekey(JsonBodyProvider.readAtMost(body, MAX_JOIN), source(request));
    }

    @POST
    @Path(ScheduledRekey.ANNOUNCE)
    public byte[] announceKey(InputStream body, @Context HttpServletRequest request) throws IOException {
        return rekeys.announce(JsonBodyProvider.readAtMost(body, MAX_JOIN), source(request));
    }

    @POST
    @Path(Heartbeat.PURPOSE)
    public byte[] heartbeat(InputStream body, @Context HttpServletRequest request) throws IOException {
        return heartbeats.answer(JsonBodyProvider.readAtMost(body, NodeCall.MAX_LENGTH), source(request));
    }

    private String source(HttpServletRequest request) {
        return ServletRequests.source(request, proxies.ranges());
    }
}
