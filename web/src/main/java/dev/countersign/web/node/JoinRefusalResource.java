package dev.countersign.web.node;

import dev.countersign.ejb.fleet.joinrule.JoinRefusal;
import dev.countersign.ejb.fleet.joinrule.JoinRuleService;
import dev.countersign.ejb.platform.database.Page;
import dev.countersign.web.api.AdminApi;
import dev.countersign.web.api.BearerActor;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.QueryParam;
import jakarta.ws.rs.core.MediaType;
import org.jspecify.annotations.Nullable;

/** Admin API route for the joins that join rules refused. */
@Path("v1/admin/join-refusals")
@AdminApi
@Produces(MediaType.APPLICATION_JSON)
@ApplicationScoped
public class JoinRefusalResource {
    @Inject
    JoinRuleService rules;

    @Inject
    BearerActor bearer;

    @GET
    public Page<JoinRefusal> list(@QueryParam("rule") @Nullable String rule) {
        return new Page<>(rules.refusals(bearer.actor(), rule), null);
    }
}
