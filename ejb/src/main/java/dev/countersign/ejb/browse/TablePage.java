package dev.countersign.ejb.browse;

import java.util.List;
import java.util.function.Function;

/**
 * Some rows of a table.
 *
 * @param total how many rows match, as far as they were counted
 * @param more counting stopped early, so that a large table costs no more than a small one
 */
public record TablePage<T>(List<T> items, int total, boolean more) {
    public <R> TablePage<R> map(Function<T, R> view) {
        return new TablePage<>(items.stream().map(view).toList(), total, more);
    }
}
