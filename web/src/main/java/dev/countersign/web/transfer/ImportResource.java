package dev.countersign.web.transfer;

import dev.countersign.ejb.operations.transfer.ImportReport;
import dev.countersign.ejb.operations.transfer.ImportService;
import dev.countersign.web.api.AdminApi;
import dev.countersign.web.api.BearerActor;
import dev.countersign.web.api.JsonBodyProvider;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.QueryParam;
import jakarta.ws.rs.core.MediaType;
import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;

/** Admin API routes that import nodes from CSV. The body is read as bytes, whatever type the request declares. */
@Path("v1/admin/import/nodes")
@AdminApi
@Produces(MediaType.APPLICATION_JSON)
@ApplicationScoped
public class ImportResource {
    @Inject
    ImportService imports;

    @Inject
    BearerActor bearer;

    @POST
    public ImportReport apply(
            @QueryParam("charset") @Nullable String charset,
            @QueryParam("plan") @Nullable String plan,
            InputStream file)
            throws IOException {
        return imports.apply(bearer.actor(), JsonBodyProvider.readAtMost(file, ImportService.MAX_BYTES), charset, plan);
    }

    /** A route of its own, because a misspelt query parameter would import. */
    @POST
    @Path("preview")
    public ImportReport preview(@QueryParam("charset") @Nullable String charset, InputStream file) throws IOException {
        return imports.preview(bearer.actor(), JsonBodyProvider.readAtMost(file, ImportService.MAX_BYTES), charset)
                .requireValid();
    }
}
