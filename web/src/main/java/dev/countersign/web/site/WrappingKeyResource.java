package dev.countersign.web.site;

import dev.countersign.ejb.peer.WrappingKeys;
import dev.countersign.web.api.AdminApi;
import dev.countersign.web.api.Bearer;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.PUT;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.MediaType;

/** The key that seals tickets and console logins. */
@Path("v1/admin/wrapping-key")
@AdminApi
@Produces(MediaType.APPLICATION_JSON)
@ApplicationScoped
public class WrappingKeyResource {
    @Inject
    WrappingKeys keys;

    @Inject
    Bearer bearer;

    @GET
    public WrappingKeys.KeyStatus get() {
        return keys.get(bearer.actor());
    }

    @PUT
    public WrappingKeys.KeyStatus replace(WrappingKeys.KeySpec spec) {
        return keys.replace(bearer.actor(), spec);
    }
}
