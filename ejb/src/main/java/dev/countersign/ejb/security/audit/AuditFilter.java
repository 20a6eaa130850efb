package dev.countersign.ejb.security.audit;

import dev.countersign.core.json.Json;
import dev.countersign.ejb.platform.listing.ListingQuery;
import dev.countersign.ejb.platform.listing.TimeSpan;
import java.util.Map;
import java.util.StringJoiner;
import java.util.stream.Stream;

/**
 * Which audit entries to read. An empty text keeps all.
 *
 * @param search is looked for anywhere in the subject, the detail and the changes
 * @param subject a name, or one with its collection, such as {@code policies/orders}, to tell it from a node of that name
 */
public record AuditFilter(String actor, String action, String subject, String search, TimeSpan span) {
    public static final AuditFilter ALL = new AuditFilter("", "", "", "", new TimeSpan(null, null));

    /** For each collection, how the actions begin whose subject is a name in it. */
    private static final Map<String, String> ACTIONS = Map.of(
            "nodes", "node allowlist ticket replica",
            "keyrings", "keyring",
            "policies", "policy",
            "join-rules", "join-rule");

    ListingQuery<AuditRow> query() {
        ListingQuery<AuditRow> query = new ListingQuery<>(AuditRow.class)
                .equal("r.actor", actor.isEmpty() ? null : actor)
                .equal("r.action", action.isEmpty() ? null : action)
                .search(search, "r.subject", "r.detail", "r.changes")
                .where("r.time >= ?", span.from())
                .where("r.time <= ?", span.until());
        return subject.isEmpty() ? query : aboutSubject(query);
    }

    /** Also keeps an entry that covers several things, if it lists a change of this one. */
    private ListingQuery<AuditRow> aboutSubject(ListingQuery<AuditRow> query) {
        String[] parts = subject.split("/", 2);
        String starts = parts.length == 2 ? ACTIONS.get(parts[0]) : null;
        boolean inCollection = starts != null;
        StringJoiner actions = new StringJoiner(" or ", " and (", ")").setEmptyValue("");
        if (starts != null) {
            actions.add("r.action in ('gossip.conflict', 'quorum.missed')");
            Stream.of(starts.split(" ")).forEach(start -> actions.add("r.action like '" + start + ".%'"));
        }
        StringJoiner any = new StringJoiner(" or ");
        any.add("r.subject = " + query.bind(inCollection ? parts[1] : subject) + actions);
        (inCollection ? Stream.of(subject) : ACTIONS.keySet().stream().map(collection -> collection + "/" + subject))
                .forEach(path ->
                        any.add("locate(" + query.bind("\"subject\":" + Json.LENIENT.text(path)) + ", r.changes) > 0"));
        return query.where(any.toString());
    }
}
