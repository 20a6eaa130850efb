package dev.countersign.web.node;

import dev.countersign.ejb.instance.Instances;
import dev.countersign.web.api.AdminApi;
import dev.countersign.web.api.Bearer;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.MediaType;

/** The site's fingerprint and its instances. */
@Path("v1/admin/site")
@AdminApi
@Produces(MediaType.APPLICATION_JSON)
@ApplicationScoped
public class SiteResource {
    @Inject
    Instances instances;

    @Inject
    Bearer bearer;

    @GET
    public Instances.SiteView get() {
        return instances.site(bearer.actor());
    }
}
