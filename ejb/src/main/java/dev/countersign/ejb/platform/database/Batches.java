package dev.countersign.ejb.platform.database;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;

/** Splits work that is too large for one statement. */
public final class Batches {
    private Batches() {}

    /** The items in their order, in lists of at most {@code size}. */
    public static <T> List<List<T>> of(Collection<T> items, int size) {
        List<T> all = List.copyOf(items);
        List<List<T>> batches = new ArrayList<>();
        for (int start = 0; start < all.size(); start += size) {
            batches.add(all.subList(start, Math.min(start + size, all.size())));
        }
        return batches;
    }
}
