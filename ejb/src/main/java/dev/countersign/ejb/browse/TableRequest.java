package dev.countersign.ejb.browse;

import dev.countersign.core.ProblemException;
import java.util.List;

/**
 * Which rows of a table to read.
 *
 * @param sort a column's name, or empty for the table's own order
 */
public record TableRequest(int offset, int size, String sort, boolean descending) {
    static final int MAX_SIZE = 200;

    public TableRequest {
        if (offset < 0 || offset > 100_000_000 || size < 1 || size > MAX_SIZE) {
            throw ProblemException.invalid("size", "Ask for 1 to " + MAX_SIZE + " rows of the table.");
        }
    }

    public static TableRequest first(int size) {
        return new TableRequest(0, size, "", false);
    }

    /** Pages rows that are worked out rather than stored. */
    public <T> TablePage<T> of(List<T> all) {
        return new TablePage<>(all.stream().skip(offset).limit(size).toList(), all.size(), false);
    }
}
