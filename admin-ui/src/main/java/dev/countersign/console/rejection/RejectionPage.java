package dev.countersign.console.rejection;

import dev.countersign.console.page.ConsolePage;
import dev.countersign.console.page.Once;
import dev.countersign.core.ProblemException;
import dev.countersign.ejb.browse.Catalog;
import dev.countersign.ejb.rejection.RejectionView;
import dev.countersign.ejb.rejection.Rejections;
import jakarta.enterprise.context.RequestScoped;
import jakarta.inject.Inject;
import jakarta.inject.Named;
import java.util.Optional;

/** One rejection, found by its own id or by the one that a caller was given. */
@Named
@RequestScoped
public class RejectionPage extends ConsolePage {
    @Inject
    Rejections rejections;

    @Inject
    Catalog catalog;

    private final Once<Optional<RejectionView>> rejection = new Once<>(this::read);

    /** A rejection is written a moment after its request, so the page waits for one that is not there yet. */
    public Optional<RejectionView> rejection() {
        return rejection.get();
    }

    public boolean claimsKnownNode() {
        return rejection()
                .map(RejectionView::claimedNode)
                .filter(id -> catalog.hasNode(actor(), id))
                .isPresent();
    }

    private Optional<RejectionView> read() {
        try {
            return Optional.of(
                    rejections.get(actor(), query.text("id").replaceFirst("(?i)^Countersign-Rejection:", "")));
        } catch (ProblemException e) {
            if (e.kind() != ProblemException.Kind.NOT_FOUND) {
                throw e;
            }
            return Optional.empty();
        }
    }
}
