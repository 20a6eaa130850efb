package dev.countersign.web.node;

import dev.countersign.core.ProblemException;
import dev.countersign.core.call.NodeCall;
import dev.countersign.core.heartbeat.Heartbeat;
import dev.countersign.core.join.JoinRequest;
import dev.countersign.core.join.Rekey;
import dev.countersign.core.seal.SealedMessage;
import dev.countersign.core.seal.SiteIdentity;
import dev.countersign.core.verify.Refusal;
import dev.countersign.ejb.access.TrustedProxies;
import dev.countersign.ejb.heartbeat.HeartbeatDesk;
import dev.countersign.ejb.join.ClusterKey;
import dev.countersign.ejb.join.Joins;
import dev.countersign.ejb.site.OwnKeys;
import dev.countersign.filter.ServletRequests;
import dev.countersign.web.api.JsonBodies;
import dev.countersign.web.api.Open;
import dev.countersign.web.api.Problems;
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

/** What nodes call. Each body is a {@link NodeCall}, and each answer is signed by the site. */
@Path("v1/node")
@Open("Each call is signed by the node's own key, and a join carries a ticket or a token besides.")
@Produces(SealedMessage.MEDIA_TYPE)
@ApplicationScoped
public class NodeCallResource {
    private static final int MAX_JOIN = 32 << 10;

    @Inject
    OwnKeys site;

    @Inject
    Joins joins;

    @Inject
    HeartbeatDesk heartbeats;

    @Inject
    TrustedProxies proxies;

    @GET
    @Path("site")
    @Open("Public keys, which a node checks against the fingerprint in its ticket.")
    @Produces(MediaType.APPLICATION_JSON)
    public SiteIdentity site() {
        return site.keys().identity();
    }

    @POST
    @Path(JoinRequest.BY_TICKET)
    public byte[] join(InputStream body, @Context HttpServletRequest request) throws IOException {
        return joins.byTicket(JsonBodies.readAtMost(body, MAX_JOIN), source(request));
    }

    @POST
    @Path(JoinRequest.BY_CLUSTER_KEY)
    public Response joinByClusterKey(InputStream body, @Context HttpServletRequest request) throws IOException {
        try {
            return Response.ok(joins.byClusterKey(JsonBodies.readAtMost(body, MAX_JOIN), source(request)))
                    .build();
        } catch (ProblemException e) {
            return Problems.of(e)
                    .header(Refusal.ID_HEADER, e.details().get(ClusterKey.REJECTION))
                    .build();
        }
    }

    @POST
    @Path(Rekey.PURPOSE)
    public byte[] rekey(InputStream body, @Context HttpServletRequest request) throws IOException {
        return joins.rekey(JsonBodies.readAtMost(body, MAX_JOIN), source(request));
    }

    @POST
    @Path(Heartbeat.PURPOSE)
    public byte[] heartbeat(InputStream body, @Context HttpServletRequest request) throws IOException {
        return heartbeats.answer(JsonBodies.readAtMost(body, NodeCall.MAX_LENGTH), source(request));
    }

    private String source(HttpServletRequest request) {
        return ServletRequests.source(request, proxies.ranges());
    }
}
