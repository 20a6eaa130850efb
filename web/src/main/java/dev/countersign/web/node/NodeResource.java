package dev.countersign.web.node;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.countersign.core.trust.Suspension;
import dev.countersign.ejb.fleet.node.NodeService;
import dev.countersign.ejb.fleet.node.NodeSpec;
import dev.countersign.ejb.fleet.node.NodeView;
import dev.countersign.ejb.fleet.node.ReplicaService;
import dev.countersign.ejb.fleet.node.SuspensionService;
import dev.countersign.ejb.fleet.replica.ReplicaView;
import dev.countersign.ejb.platform.database.Page;
import dev.countersign.web.api.AdminApi;
import dev.countersign.web.api.BearerActor;
import dev.countersign.web.api.Paging;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import jakarta.ws.rs.BeanParam;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.PUT;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.QueryParam;
import jakarta.ws.rs.core.MediaType;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Admin API routes for nodes. */
@Path("v1/admin/nodes")
@AdminApi
@Produces(MediaType.APPLICATION_JSON)
@ApplicationScoped
public class NodeResource {
    /** The body of an approval: the fingerprint that the node's key must have, if any. */
    public record Approval(@Nullable String fingerprint) {}

    /** The body of a suspension. Without {@code for}, it lasts until the node is resumed. */
    public record Suspending(
            @Nullable String reason,
            @JsonProperty("for") @Nullable Duration length) {}

    @Inject
    NodeService nodes;

    @Inject
    SuspensionService suspensions;

    @Inject
    ReplicaService replicas;

    @Inject
    BearerActor bearer;

    @GET
    public Page<NodeView> list(@BeanParam Paging paging) {
        return nodes.list(bearer.actor(), paging.page());
    }

    @GET
    @Path("{id}")
    public NodeView get(@PathParam("id") String id) {
        return nodes.get(bearer.actor(), id);
    }

    @PUT
    @Path("{id}")
    public NodeView put(@PathParam("id") String id, NodeSpec spec) {
        return nodes.put(bearer.actor(), id, spec);
    }

    @POST
    @Path("{id}/revoke")
    public void revoke(@PathParam("id") String id) {
        nodes.revoke(bearer.actor(), id);
    }

    @POST
    @Path("{id}/suspend")
    public Suspension suspend(@PathParam("id") String id, Suspending body) {
        return suspensions.suspend(bearer.actor(), id, body.reason(), body.length());
    }

    @POST
    @Path("{id}/resume")
    public void resume(@PathParam("id") String id) {
        suspensions.resume(bearer.actor(), id);
    }

    @POST
    @Path("{id}/approve")
    public NodeView approve(@PathParam("id") String id, Approval approval) {
        return nodes.approve(bearer.actor(), id, approval.fingerprint());
    }

    @GET
    @Path("{id}/replicas")
    public Page<ReplicaView> replicas(
            @PathParam("id") String id, @QueryParam("left") boolean left, @BeanParam Paging paging) {
        return replicas.list(bearer.actor(), id, left, paging.page());
    }

    @POST
    @Path("{id}/replicas/{replica}/revoke")
    public void revokeReplica(@PathParam("id") String id, @PathParam("replica") String replica) {
        replicas.revoke(bearer.actor(), id, replica);
    }

    @DELETE
    @Path("{id}")
    public void delete(@PathParam("id") String id) {
        nodes.delete(bearer.actor(), id);
    }
}
