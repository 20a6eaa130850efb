package dev.countersign.web.node;

import dev.countersign.ejb.fleet.joinrule.JoinRuleService;
import dev.countersign.ejb.fleet.joinrule.JoinRuleSpec;
import dev.countersign.ejb.fleet.node.ReplicaService;
import dev.countersign.ejb.platform.database.Page;
import dev.countersign.web.api.AdminApi;
import dev.countersign.web.api.BearerActor;
import dev.countersign.web.api.Paging;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import jakarta.ws.rs.BeanParam;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.PUT;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.MediaType;

/** Admin API routes for join rules. */
@Path("v1/admin/join-rules")
@AdminApi
@Produces(MediaType.APPLICATION_JSON)
@ApplicationScoped
public class JoinRuleResource {
    @Inject
    JoinRuleService rules;

    @Inject
    ReplicaService replicas;

    @Inject
    BearerActor bearer;

    @GET
    public Page<JoinRuleSpec> list(@BeanParam Paging paging) {
        return rules.list(bearer.actor(), paging.page());
    }

    @GET
    @Path("{name}")
    public JoinRuleSpec get(@PathParam("name") String name) {
        return rules.get(bearer.actor(), name).withWarnings(replicas.warnings(bearer.actor(), name));
    }

    @PUT
    @Path("{name}")
    public JoinRuleSpec put(@PathParam("name") String name, JoinRuleSpec spec) {
        return rules.put(bearer.actor(), name, spec).withWarnings(replicas.warnings(bearer.actor(), name));
    }

    @DELETE
    @Path("{name}")
    public void delete(@PathParam("name") String name) {
        rules.delete(bearer.actor(), name);
    }
}
