package dev.countersign.console.rejection;

import dev.countersign.console.page.Choices;
import dev.countersign.console.page.ConsolePage;
import dev.countersign.console.page.Rows;
import dev.countersign.core.scheme.Reason;
import dev.countersign.ejb.browse.Catalog;
import dev.countersign.ejb.browse.TablePage;
import dev.countersign.ejb.browse.TableRequest;
import dev.countersign.ejb.rejection.RejectionTables;
import dev.countersign.ejb.rejection.RejectionView;
import jakarta.enterprise.context.RequestScoped;
import jakarta.inject.Inject;
import jakarta.inject.Named;
import java.time.Clock;
import java.util.List;
import java.util.stream.Stream;

/** The list of rejections. */
@Named
@RequestScoped
public class RejectionsPage extends ConsolePage {
    @Inject
    RejectionTables tables;

    @Inject
    Catalog catalog;

    @Inject
    Clock clock;

    private final Rows<RejectionView> rows = new Rows<>(this::read);

    public Rows<RejectionView> rows() {
        return rows;
    }

    public List<String> reasons() {
        return Choices.of(Reason.values()).stream().sorted().toList();
    }

    /** With the one that a link asks for, which may have been deleted. */
    public List<String> policies() {
        return Stream.concat(catalog.policies(actor()).stream(), query.list("policy").stream())
                .distinct()
                .toList();
    }

    private TablePage<RejectionView> read(TableRequest request) {
        RejectionSearch search = RejectionSearch.of(query, clock.instant());
        return tables.page(actor(), search.filter(), search.until(), request);
    }
}
