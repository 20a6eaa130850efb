package dev.countersign.web.transfer;

import dev.countersign.ejb.operations.transfer.CsvExport;
import dev.countersign.ejb.operations.transfer.ExportService;
import dev.countersign.web.api.AdminApi;
import dev.countersign.web.api.BearerActor;
import dev.countersign.web.audit.AuditParameters;
import dev.countersign.web.rejection.RejectionParameters;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import jakarta.ws.rs.BeanParam;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.Response;
import jakarta.ws.rs.core.StreamingOutput;
import java.time.Clock;

/** Admin API routes that stream whole collections as CSV. */
@Path("v1/admin/export")
@AdminApi
@Produces("text/csv;charset=UTF-8")
@ApplicationScoped
public class ExportResource {
    @Inject
    ExportService exports;

    @Inject
    BearerActor bearer;

    @Inject
    Clock clock;

    @GET
    @Path("nodes")
    public Response nodes() {
        return download(exports.nodes(bearer.actor()));
    }

    @GET
    @Path("rejections")
    public Response rejections(@BeanParam RejectionParameters parameters) {
        return download(exports.rejections(bearer.actor(), parameters.filter(clock)));
    }

    @GET
    @Path("audit")
    public Response audit(@BeanParam AuditParameters parameters) {
        return download(exports.audit(bearer.actor(), parameters.filter(clock)));
    }

    private static Response download(CsvExport export) {
        return Response.ok((StreamingOutput) export::writeTo)
                .header(HttpHeaders.CONTENT_DISPOSITION, "attachment; filename=\"" + export.fileName() + "\"")
                .build();
    }
}
