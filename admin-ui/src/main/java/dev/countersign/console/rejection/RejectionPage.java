package dev.countersign.console.rejection;

import dev.countersign.console.page.ConsolePage;
import dev.countersign.console.page.Lazy;
import dev.countersign.core.ProblemException;
import dev.countersign.ejb.operations.NameCatalog;
import dev.countersign.ejb.operations.rejection.RejectionService;
import dev.countersign.ejb.operations.rejection.RejectionView;
import jakarta.enterprise.context.RequestScoped;
import jakarta.inject.Inject;
import jakarta.inject.Named;
import java.util.Locale;
import java.util.Optional;

/** The page of one rejection, found by its own id or by the one that a caller was given. */
@Named
@RequestScoped
public class RejectionPage extends ConsolePage {
    @Inject
    RejectionService rejections;

    @Inject
    NameCatalog catalog;

    private final Lazy<Optional<RejectionView>> rejection = new Lazy<>(this::read);

    /** A rejection is written a moment after its request, so the page waits for one that is not there yet. */
    public Optional<RejectionView> rejection() {
        return rejection.get();
    }

    /** Whether it was found by the id that a caller was given, which stands for one request. */
    public boolean ofOneRequest() {
        return rejection()
                .filter(found -> !query.text("id").toLowerCase(Locale.ROOT).contains(found.id()))
                .isPresent();
    }

    public boolean claimsKnownNode() {
        return rejection()
                .map(RejectionView::claimedNode)
                .filter(id -> catalog.hasNode(actor(), id))
                .isPresent();
    }

    private Optional<RejectionView> read() {
        try {
            return Optional.of(rejections.get(actor(), query.text("id")));
        } catch (ProblemException e) {
            if (e.kind() != ProblemException.Kind.NOT_FOUND) {
                throw e;
            }
            return Optional.empty();
        }
    }
}
