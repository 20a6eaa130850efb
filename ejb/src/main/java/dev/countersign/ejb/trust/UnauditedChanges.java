package dev.countersign.ejb.trust;

import dev.countersign.core.json.FieldChange;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.core.trust.TrustFields;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.ejb.security.audit.AuditRow;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The changes of an edit that no audit entry lists yet. Fields are compared only when an entry takes them. */
final class UnauditedChanges {

    /** Bounds the work under the lock when a merge brings a whole fleet. */
    private static final int MAX_KEYS = AuditRow.MAX_CHANGES;

    private record Write(@Nullable TrustChange before, TrustChange after, TrustSnapshot trust) {

        List<FieldChange> fields() {
            return TrustFields.compare(before, after, trust);
        }
    }

    private final Map<String, List<Write>> byKey = new LinkedHashMap<>();
    private @Nullable Write latest;
    private int dropped;

    void add(@Nullable TrustChange before, TrustChange after, TrustSnapshot trust) {
        add(new Write(before, after, trust));
    }

    void addAll(UnauditedChanges others) {
        others.byKey.values().forEach(writes -> writes.forEach(this::add));
        dropped += others.dropped;
    }

    /** Removes and returns the changes of the entries with this key. */
    List<FieldChange> take(String key) {
        List<Write> writes = byKey.remove(key);
        if (writes == null && latest != null && latest.after().key().equals(key)) {
            writes = List.of(latest);
            dropped--;
        }
        latest = null;
        return writes == null
                ? List.of()
                : writes.stream().flatMap(write -> write.fields().stream()).toList();
    }

    /** Every change that was kept, each with its subject. */
    List<FieldChange> all() {
        return byKey.values().stream()
                .flatMap(List::stream)
                .flatMap(write -> write.fields().stream().map(field -> field.about(TrustFields.subject(write.after()))))
                .toList();
    }

    /** Whether {@link #all} lacks some changes. */
    boolean isIncomplete() {
        return dropped > 0;
    }

    private void add(Write write) {
        String key = write.after().key();
        if (byKey.size() < MAX_KEYS || byKey.containsKey(key)) {
            List<Write> writes = byKey.computeIfAbsent(key, unused -> new ArrayList<>());
            // Of an entry that is written twice, such as a policy after its stand-in, only the outcome counts.
            Write first = writes.stream()
                    .filter(one -> one.after().getClass().equals(write.after().getClass()))
                    .findFirst()
                    .orElse(write);
            writes.remove(first);
            writes.add(new Write(first.before(), write.after(), first.trust()));
        } else {
            // Kept for an audit entry of its own, such as that of a revocation in a large merge.
            latest = write;
            dropped++;
        }
    }
}
