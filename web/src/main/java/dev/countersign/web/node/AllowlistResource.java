package dev.countersign.web.node;

import dev.countersign.ejb.database.Page;
import dev.countersign.ejb.node.Allowlist;
import dev.countersign.web.api.AdminApi;
import dev.countersign.web.api.Bearer;
import dev.countersign.web.api.NoFields;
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

/** The ids that may take part. */
@Path("v1/admin/allowlist")
@AdminApi
@Produces(MediaType.APPLICATION_JSON)
@ApplicationScoped
public class AllowlistResource {
    @Inject
    Allowlist allowlist;

    @Inject
    Bearer bearer;

    @GET
    public Page<Allowlist.Listing> list(@BeanParam Paging paging) {
        return allowlist.list(bearer.actor(), paging.page());
    }

    @GET
    @Path("{id}")
    public Allowlist.Listing get(@PathParam("id") String id) {
        return allowlist.get(bearer.actor(), id);
    }

    @PUT
    @Path("{id}")
    public Allowlist.Listing add(@PathParam("id") String id, NoFields body) {
        return allowlist.add(bearer.actor(), id);
    }

    @DELETE
    @Path("{id}")
    public void remove(@PathParam("id") String id) {
        allowlist.remove(bearer.actor(), id);
    }
}
