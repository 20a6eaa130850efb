package dev.countersign.ejb.platform.listing;

import dev.countersign.core.ProblemException;
import jakarta.persistence.EntityManager;
import jakarta.persistence.TypedQuery;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Builds the query of a console listing. User input reaches it only as bound parameters. */
public final class ListingQuery<T> {
    private static final int COUNT_STEP = 500;

    private final Class<T> type;
    private final String joins;
    private final List<String> conditions = new ArrayList<>();
    private final List<Object> values = new ArrayList<>();
    private final Map<String, List<String>> orders = new HashMap<>();
    private String fixed = "";
    private String usualColumn = "";
    private boolean usuallyDescending;

    /** The entity is known as {@code r}. */
    public ListingQuery(Class<T> type) {
        this(type, "");
    }

    public ListingQuery(Class<T> type, String joins) {
        this.type = type;
        this.joins = joins;
    }

    public ListingQuery<T> where(String condition) {
        conditions.add("(" + condition + ")");
        return this;
    }

    /** Adds a condition in which each {@code ?} is the value, unless there is no value. */
    public ListingQuery<T> where(String condition, @Nullable Object value) {
        if (value == null || "".equals(value)) {
            return this;
        }
        return where(condition.replace("?", bind(value)));
    }

    /** Returns the placeholder by which a condition refers to the value. */
    public String bind(Object value) {
        // PostgreSQL refuses a NUL, which no stored text has.
        values.add(value instanceof String text ? text.replace('\0', '\uFFFD') : value);
        return "?" + values.size();
    }

    /** Keeps the rows that have this value, unless there is none. */
    public ListingQuery<T> equal(String attribute, @Nullable String value) {
        if (value != null && fixed.isEmpty()) {
            fixed = attribute;
        }
        return where(attribute + " = ?", value);
    }

    /** Keeps the rows in which one of the attributes holds the text, in any case. */
    public ListingQuery<T> search(String text, String... attributes) {
        String condition = Arrays.stream(attributes)
                .map(attribute -> attribute + " ilike ? escape '!'")
                .collect(Collectors.joining(" or "));
        return where(condition, text.isEmpty() ? null : "%" + text.replaceAll("[!%_]", "!$0") + "%");
    }

    /** Lets a column be sorted. The last attribute should be unique, so that pages do not overlap. */
    public ListingQuery<T> column(String name, String... attributes) {
        orders.put(name, List.of(attributes));
        return this;
    }

    /** The order when none is asked for. */
    public ListingQuery<T> usually(String column, boolean descending) {
        usualColumn = column;
        usuallyDescending = descending;
        return this;
    }

    /** The query in an order that the caller writes, for paging by a cursor. */
    public TypedQuery<T> ordered(EntityManager em, String order) {
        return bound(em.createQuery("select r" + from() + " order by " + order, type));
    }

    public ListingPage<T> page(EntityManager em, ListingRequest request) {
        List<T> rows = ordered(em, order(request))
                .setFirstResult(request.offset())
                .setMaxResults(request.size())
                .getResultList();
        if (rows.size() < request.size() && (request.offset() == 0 || !rows.isEmpty())) {
            return new ListingPage<>(rows, request.offset() + rows.size(), false);
        }
        int limit = ((request.offset() + ListingRequest.MAX_SIZE) / COUNT_STEP + 1) * COUNT_STEP;
        int counted = bound(em.createQuery("select 1" + from(), Integer.class))
                .setMaxResults(limit + 1)
                .getResultList()
                .size();
        return new ListingPage<>(rows, Math.min(counted, limit), counted > limit);
    }

    private String from() {
        return " from " + type.getSimpleName() + " r " + joins
                + (conditions.isEmpty() ? "" : " where " + String.join(" and ", conditions));
    }

    private String order(ListingRequest request) {
        boolean usual = request.sort().isEmpty();
        List<String> attributes = orders.get(usual ? usualColumn : request.sort());
        if (attributes == null) {
            throw ProblemException.invalid(
                    "sort", "Sort by one of: " + String.join(", ", new TreeSet<>(orders.keySet())) + ".");
        }
        String direction = (usual ? usuallyDescending : request.descending()) ? " desc" : "";
        // It changes no order, but H2 reads an index in order only if the order starts as the index does.
        Stream<String> leading = fixed.isEmpty() ? Stream.empty() : Stream.of(fixed);
        return Stream.concat(leading, attributes.stream())
                .distinct()
                .map(attribute -> attribute + direction)
                .collect(Collectors.joining(", "));
    }

    private <R> TypedQuery<R> bound(TypedQuery<R> query) {
        for (int i = 0; i < values.size(); i++) {
            query.setParameter(i + 1, values.get(i));
        }
        return query;
    }
}
