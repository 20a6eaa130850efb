package dev.countersign.console.transfer;

import dev.countersign.console.page.ConsolePage;
import dev.countersign.console.page.PagedRows;
import dev.countersign.core.ProblemException;
import dev.countersign.ejb.operations.transfer.ImportReport;
import dev.countersign.ejb.operations.transfer.ImportReport.ImportedRow;
import dev.countersign.ejb.operations.transfer.ImportService;
import dev.countersign.ejb.platform.listing.ListingPage;
import dev.countersign.ejb.platform.listing.ListingRequest;
import jakarta.enterprise.context.RequestScoped;
import jakarta.inject.Inject;
import jakarta.inject.Named;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.Part;
import java.io.IOException;
import java.io.InputStream;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The page that previews the import of a CSV file of nodes, and then applies it. */
@Named
@RequestScoped
public class ImportPage extends ConsolePage {
    @Inject
    ImportService imports;

    @Inject
    ChosenFile file;

    @Inject
    HttpServletRequest request;

    private final PagedRows<ImportedRow> rows = new PagedRows<>(this::read);
    private String problem = "";
    private Optional<ImportReport> preview = Optional.empty();
    private List<Object> previewed = List.of();

    public int maxBytes() {
        return ImportService.MAX_BYTES;
    }

    public String fileName() {
        return file.name();
    }

    /** Absent with no file, or with one that cannot be read at all. */
    public Optional<ImportReport> preview() {
        // The page asks before a new file or character set has arrived, and again after.
        List<Object> wanted = List.of(file.bytes(), query.text("charset"));
        if (!wanted.equals(previewed)) {
            problem = "";
            preview = readPreview();
            previewed = List.of(file.bytes(), query.text("charset"));
        }
        return preview;
    }

    /** Why the file cannot be read at all, if it cannot. */
    public String problem() {
        return preview().isPresent() ? "" : problem;
    }

    /** How many nodes importing would make or change. None, while any row is bad. */
    public int affected() {
        return preview()
                .filter(report -> report.problems().isEmpty())
                .map(report -> report.created() + report.changed())
                .orElse(0);
    }

    public PagedRows<ImportedRow> rows() {
        return rows;
    }

    /** Reads the request itself, since Faces drops an empty file as if none had been chosen. */
    public void choose() throws IOException, ServletException {
        file.forget();
        Part upload = request.getPart("upload:file");
        if (upload != null) {
            try (InputStream content = upload.getInputStream()) {
                // One byte more than the limit, so that the import refuses it.
                file.keep(
                        Objects.toString(upload.getSubmittedFileName(), "the file"),
                        content.readNBytes(ImportService.MAX_BYTES + 1));
            }
        }
        query.changed();
    }

    public void apply() {
        dialog.attempt("Imported " + file.name() + ".", () -> {
            // The button carries the plan of the preview that was drawn with it.
            imports.apply(actor(), file.bytes(), charset(), dialog.subject());
            file.forget();
        });
    }

    private Optional<ImportReport> readPreview() {
        if (file.name().isEmpty()) {
            return Optional.empty();
        }
        try {
            return Optional.of(imports.preview(actor(), file.bytes(), charset()));
        } catch (ProblemException e) {
            problem = e.getMessage();
            if (e.kind() != ProblemException.Kind.INVALID) {
                file.forget();
            }
            return Optional.empty();
        }
    }

    private @Nullable String charset() {
        return query.optional("charset");
    }

    /** Changes come first, since they can make a node's requests fail. */
    private ListingPage<ImportedRow> read(ListingRequest wanted) {
        String search = query.text("search").toLowerCase(Locale.ROOT);
        return wanted.of(preview().map(ImportReport::rows).orElse(List.of()).stream()
                .filter(row -> row.id().toLowerCase(Locale.ROOT).contains(search))
                .sorted(Comparator.comparing((ImportedRow row) -> row.effect() != ImportReport.Effect.CHANGE)
                        .thenComparing(ImportedRow::effect))
                .toList());
    }
}
