package dev.countersign.console.page;

import dev.countersign.core.ProblemException;
import dev.countersign.ejb.platform.listing.ListingPage;
import dev.countersign.ejb.platform.listing.ListingRequest;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.primefaces.PrimeFaces;
import org.primefaces.model.FilterMeta;
import org.primefaces.model.LazyDataModel;
import org.primefaces.model.SortMeta;

/** Feeds a table one page at a time from an EJB that pages and sorts. */
public final class PagedRows<T> extends LazyDataModel<T> {
    private static final long serialVersionUID = 1L;

    private final transient Function<ListingRequest, ListingPage<T>> read;
    private boolean more;
    private String problem = "";

    public PagedRows(Function<ListingRequest, ListingPage<T>> read) {
        this.read = read;
    }

    /** The count comes with the page. */
    @Override
    public int count(Map<String, FilterMeta> filters) {
        return 0;
    }

    @Override
    public List<T> load(int first, int size, Map<String, SortMeta> sorts, Map<String, FilterMeta> filters) {
        Optional<SortMeta> sort =
                sorts.values().stream().filter(SortMeta::isActive).findFirst();
        String column = sort.map(SortMeta::getField).orElse("");
        boolean descending = sort.filter(by -> by.getOrder().isDescending()).isPresent();
        try {
            ListingPage<T> page = read.apply(new ListingRequest(first, size, column, descending));
            if (page.items().isEmpty() && first > 0) {
                page = read.apply(
                        new ListingRequest(recalculateFirst(first, size, page.total()), size, column, descending));
            }
            // For the address, from which PageQuery reads them.
            PrimeFaces.current().ajax().addCallbackParam("tablePage", first / size + 1);
            PrimeFaces.current().ajax().addCallbackParam("tableSort", (descending ? "-" : "") + column);
            more = page.more();
            setRowCount(page.total());
            return page.items();
        } catch (ProblemException e) {
            if (e.kind() != ProblemException.Kind.INVALID) {
                throw e;
            }
            problem = e.getMessage();
            return List.of();
        }
    }

    /** Whether there are more rows than were counted. */
    public boolean more() {
        return more;
    }

    /** What is wrong with a filter, if anything. */
    public String problem() {
        return problem;
    }
}
