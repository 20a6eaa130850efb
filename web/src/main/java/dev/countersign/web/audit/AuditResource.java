package dev.countersign.web.audit;

import dev.countersign.ejb.platform.database.Page;
import dev.countersign.ejb.security.audit.AuditEntry;
import dev.countersign.ejb.security.audit.AuditLog;
import dev.countersign.web.api.AdminApi;
import dev.countersign.web.api.BearerActor;
import dev.countersign.web.api.Paging;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import jakarta.ws.rs.BeanParam;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.MediaType;
import java.time.Clock;

/** The admin API routes for the audit log. */
@Path("v1/admin/audit")
@AdminApi
@Produces(MediaType.APPLICATION_JSON)
@ApplicationScoped
public class AuditResource {
    @Inject
    AuditLog log;

    @Inject
    BearerActor bearer;

    @Inject
    Clock clock;

    @GET
    public Page<AuditEntry> list(@BeanParam AuditParameters parameters, @BeanParam Paging paging) {
        return log.list(bearer.actor(), parameters.filter(clock), paging.page());
    }

    @GET
    @Path("feed")
    public Page<AuditEntry> feed(@BeanParam AuditParameters parameters, @BeanParam Paging paging) {
        return log.feed(bearer.actor(), parameters.filter(clock), paging.page());
    }

    @GET
    @Path("actions")
    public Page<String> actions() {
        return new Page<>(log.actions(bearer.actor()), null);
    }
}
