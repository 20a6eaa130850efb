package dev.countersign.web.site;

import dev.countersign.ejb.gossip.Sites;
import dev.countersign.ejb.gossip.SitesView;
import dev.countersign.web.api.AdminApi;
import dev.countersign.web.api.Bearer;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.MediaType;

/** How the sites stand. */
@Path("v1/admin/sites")
@AdminApi
@Produces(MediaType.APPLICATION_JSON)
@ApplicationScoped
public class SitesResource {
    @Inject
    Sites sites;

    @Inject
    Bearer bearer;

    @GET
    public SitesView get() {
        return sites.get(bearer.actor());
    }

    @GET
    @Path("digest")
    public Sites.Digest digest() {
        return sites.digest(bearer.actor());
    }
}
