package dev.countersign.console.transfer;

import dev.countersign.console.access.AuditPage;
import dev.countersign.console.login.CurrentLogin;
import dev.countersign.console.page.TypedFields;
import dev.countersign.console.rejection.RejectionSearch;
import dev.countersign.core.ProblemException;
import dev.countersign.ejb.operations.transfer.CsvExport;
import dev.countersign.ejb.operations.transfer.ExportService;
import dev.countersign.ejb.security.access.Actor;
import jakarta.inject.Inject;
import jakarta.servlet.annotation.WebServlet;
import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.time.Clock;
import java.util.Objects;

/** Streams the downloads that {@code cs:export} links to. */
@WebServlet("/console/export/*")
public class ExportServlet extends HttpServlet {
    private static final long serialVersionUID = 1L;

    @Inject
    transient ExportService exports;

    @Inject
    transient CurrentLogin login;

    @Inject
    transient Clock clock;

    @Override
    protected void doGet(HttpServletRequest request, HttpServletResponse response) throws IOException {
        CsvExport export;
        try {
            export = export(request, login.actor());
        } catch (ProblemException e) {
            response.setStatus(e.kind().status());
            response.setContentType("text/plain;charset=UTF-8");
            response.getWriter().write(e.getMessage());
            return;
        }
        response.setContentType("text/csv;charset=UTF-8");
        response.setHeader("Content-Disposition", "attachment; filename=\"" + export.fileName() + "\"");
        export.writeTo(response.getOutputStream());
    }

    private CsvExport export(HttpServletRequest request, Actor actor) {
        String name = Objects.toString(request.getPathInfo(), "");
        return switch (name) {
            case "/nodes.csv" -> exports.nodes(actor);
            case "/audit.csv" -> exports.audit(actor, AuditPage.filter(TypedFields.of(request), clock.instant()));
            case "/rejections.csv" -> {
                RejectionSearch search = RejectionSearch.of(TypedFields.of(request), clock.instant());
                yield exports.rejections(actor, search.filter(), search.until());
            }
            default -> throw ProblemException.notFound("export", name);
        };
    }
}
