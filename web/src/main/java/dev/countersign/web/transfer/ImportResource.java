package dev.countersign.web.transfer;

import dev.countersign.ejb.transfer.ImportReport;
import dev.countersign.ejb.transfer.NodeImports;
import dev.countersign.web.api.AdminApi;
import dev.countersign.web.api.Bearer;
import dev.countersign.web.api.JsonBodies;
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

/** Takes a file's bytes as they are, whatever type the request declares. */
@Path("v1/admin/import/nodes")
@AdminApi
@Produces(MediaType.APPLICATION_JSON)
@ApplicationScoped
public class ImportResource {
    @Inject
    NodeImports imports;

    @Inject
    Bearer bearer;

    @POST
    public ImportReport apply(@QueryParam("charset") @Nullable String charset, InputStream file) throws IOException {
        return imports.apply(bearer.actor(), JsonBodies.readAtMost(file, NodeImports.MAX_BYTES), charset);
    }

    /** A route of its own, because a misspelt query parameter would import. */
    @POST
    @Path("preview")
    public ImportReport preview(@QueryParam("charset") @Nullable String charset, InputStream file) throws IOException {
        return imports.preview(bearer.actor(), JsonBodies.readAtMost(file, NodeImports.MAX_BYTES), charset)
                .requireValid();
    }
}
