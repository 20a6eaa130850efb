package dev.countersign.web.config;

import dev.countersign.core.ProblemException;
import dev.countersign.core.json.Json;
import dev.countersign.ejb.operations.configfile.ConfigExport;
import dev.countersign.ejb.operations.configfile.ConfigPlan;
import dev.countersign.ejb.operations.configfile.ConfigRequest;
import dev.countersign.ejb.operations.configfile.ConfigService;
import dev.countersign.ejb.security.access.Role;
import dev.countersign.web.api.AdminApi;
import dev.countersign.web.api.BearerActor;
import dev.countersign.web.api.JsonBodyProvider;
import dev.countersign.web.api.Since;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import jakarta.ws.rs.BeanParam;
import jakarta.ws.rs.DefaultValue;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.QueryParam;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.time.Clock;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.eclipse.microprofile.openapi.annotations.parameters.RequestBodySchema;

/** Admin API routes that export, plan and apply configuration files. */
@Path("v1/admin/config")
@AdminApi
@Produces(MediaType.APPLICATION_JSON)
@ApplicationScoped
public class ConfigResource {

    private static final String YAML = "application/yaml";
    /** Leaves room for the escapes of JSON. */
    private static final int MAX_BYTES = 2 * ConfigRequest.MAX_CHARACTERS;

    private static final int WAIT_SECONDS = 20;

    /** Any viewer may plan, and a large file takes much memory. An admin's apply does not wait for these. */
    private final Semaphore plans = new Semaphore(2, true);

    @Inject
    ConfigService config;

    @Inject
    BearerActor bearer;

    @Inject
    Clock clock;

    @GET
    @Produces({YAML, MediaType.APPLICATION_JSON})
    public Response export(@QueryParam("format") @DefaultValue("yaml") String format) {
        boolean json = format.equals("json");
        if (!json && !format.equals("yaml")) {
            throw ProblemException.invalid("format", "The format must be yaml or json.");
        }
        ConfigExport export = config.export(bearer.actor());
        return Response.ok(
                        (json ? export.json() : export.yaml()).getBytes(StandardCharsets.UTF_8),
                        json ? MediaType.APPLICATION_JSON : YAML)
                .build();
    }

    @POST
    @Path("plan")
    @RequestBodySchema(ConfigRequest.class)
    public ConfigPlan plan(@BeanParam Since since, InputStream body) throws IOException, InterruptedException {
        byte[] bytes = JsonBodyProvider.readAtMost(body, MAX_BYTES);
        if (!plans.tryAcquire(WAIT_SECONDS, TimeUnit.SECONDS)) {
            throw ProblemException.busy(ProblemException.Kind.THROTTLED, "Other plans are still running. Try again.");
        }
        try {
            return config.plan(bearer.actor(), Json.STRICT.read(bytes, ConfigRequest.class), since.start(clock));
        } finally {
            plans.release();
        }
    }

    @POST
    @Path("apply")
    @RequestBodySchema(ConfigRequest.class)
    public ConfigPlan apply(InputStream body) throws IOException {
        // The service checks too, but a viewer should not get as far as having a large body read.
        if (bearer.actor().scopesOf(Role.ADMIN).isEmpty()) {
            bearer.actor().require(Role.ADMIN);
        }
        byte[] bytes = JsonBodyProvider.readAtMost(body, MAX_BYTES);
        return config.apply(bearer.actor(), Json.STRICT.read(bytes, ConfigRequest.class));
    }
}
