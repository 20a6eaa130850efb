package dev.countersign.web.monitoring;

import dev.countersign.core.health.SiteHealth;
import dev.countersign.ejb.operations.monitoring.HealthService;
import dev.countersign.web.api.AdminApi;
import dev.countersign.web.api.BearerActor;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.MediaType;

/** The admin API route for the site's health. */
@Path("v1/admin/status")
@AdminApi
@Produces(MediaType.APPLICATION_JSON)
@ApplicationScoped
public class StatusResource {
    @Inject
    HealthService health;

    @Inject
    BearerActor bearer;

    @GET
    public SiteHealth get() {
        return health.status(bearer.actor());
    }
}
