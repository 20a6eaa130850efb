package dev.countersign.web.rejection;

import dev.countersign.core.Durations;
import dev.countersign.core.Labelled;
import dev.countersign.core.scheme.Reason;
import dev.countersign.ejb.database.Page;
import dev.countersign.ejb.rejection.RejectionFilter;
import dev.countersign.ejb.rejection.RejectionView;
import dev.countersign.ejb.rejection.Rejections;
import dev.countersign.web.api.AdminApi;
import dev.countersign.web.api.Bearer;
import dev.countersign.web.api.Paging;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import jakarta.ws.rs.BeanParam;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.QueryParam;
import jakarta.ws.rs.core.MediaType;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** The rejections, read-only. */
@Path("v1/admin/rejections")
@AdminApi
@Produces(MediaType.APPLICATION_JSON)
@ApplicationScoped
public class RejectionResource {
    @Inject
    Rejections rejections;

    @Inject
    Bearer bearer;

    @Inject
    Clock clock;

    /** {@code since} is a length of time, such as {@code 1h}. */
    @GET
    public Page<RejectionView> list(
            @BeanParam Paging paging,
            @QueryParam("since") @Nullable String since,
            @QueryParam("reason") @Nullable String reason,
            @QueryParam("node") @Nullable String node,
            @QueryParam("policy") @Nullable String policy,
            @QueryParam("source") @Nullable String source) {
        RejectionFilter filter = new RejectionFilter(
                since == null ? null : ago(Durations.parse("since", since)),
                reason == null ? null : Labelled.parse(Reason.class, "reason", reason),
                node,
                policy,
                source);
        return rejections.list(bearer.actor(), filter, paging.page());
    }

    @GET
    @Path("{id}")
    public RejectionView get(@PathParam("id") String id) {
        return rejections.get(bearer.actor(), id);
    }

    private Instant ago(Duration duration) {
        return Instant.ofEpochMilli(Math.max(0, clock.millis() - duration.toMillis()));
    }
}
