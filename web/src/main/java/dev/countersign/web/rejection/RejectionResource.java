package dev.countersign.web.rejection;

import dev.countersign.ejb.database.Page;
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
import jakarta.ws.rs.core.MediaType;
import java.time.Clock;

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

    @GET
    public Page<RejectionView> list(@BeanParam Paging paging, @BeanParam RejectionParameters parameters) {
        return rejections.list(bearer.actor(), parameters.filter(clock), paging.page());
    }

    @GET
    @Path("{id}")
    public RejectionView get(@PathParam("id") String id) {
        return rejections.get(bearer.actor(), id);
    }
}
