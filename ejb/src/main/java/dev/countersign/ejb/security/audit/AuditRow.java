package dev.countersign.ejb.security.audit;

import dev.countersign.core.json.FieldChange;
import dev.countersign.core.json.Json;
import dev.countersign.ejb.security.access.Actor;
import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** A stored {@link AuditEntry}. */
@Entity
@Table(name = "audit_entry")
public class AuditRow {
    public static final int MAX_CHANGES = 500;

    private static final int MAX_VALUE_CHARS = 32_000;
    private static final int MAX_CHANGES_CHARS = 256_000;

    private record StoredChanges(List<FieldChange> listed, boolean more) {}

    @Id
    private UUID id;

    @Column(name = "at_time")
    private Instant time;

    private String actor;
    private String source;
    private String action;
    private String subject;
    private String detail;
    private @Nullable String changes;

    /** Null until {@link AuditNumberingJob} has seen the entry. */
    private @Nullable Long feedPosition;

    protected AuditRow() {}

    /** Made in the transaction of what it records, so that neither is stored without the other. It must hold no secret. */
    public AuditRow(Instant time, Actor actor, String action, String subject, String detail) {
        this.id = UUID.randomUUID();
        this.time = time;
        this.actor = fit(actor.name(), 255);
        this.source = fit(actor.source(), 64);
        this.action = action;
        this.subject = fit(subject, 255);
        this.detail = fit(detail, 4000);
    }

    /** Sets the changed fields, as many as fit. Call it before the row is persisted. */
    public AuditRow withChanges(List<FieldChange> all) {
        return withChanges(all, false);
    }

    /** As above; {@code incomplete} says that the list already lacks some. */
    public AuditRow withChanges(List<FieldChange> all, boolean incomplete) {
        List<FieldChange> listed = fitting(all);
        boolean more = incomplete || listed.size() < all.size();
        changes = listed.isEmpty() && !more ? null : Json.LENIENT.text(new StoredChanges(listed, more));
        return this;
    }

    /** The first of these changes that fit one entry, with very long values cut. */
    public static List<FieldChange> fitting(List<FieldChange> all) {
        List<FieldChange> listed = new ArrayList<>();
        int room = MAX_CHANGES_CHARS;
        for (FieldChange whole : all) {
            FieldChange change =
                    new FieldChange(whole.subject(), whole.field(), cut(whole.before()), cut(whole.after()));
            room -= Json.LENIENT.text(change).length();
            if (room < 0 || listed.size() == MAX_CHANGES) {
                break;
            }
            listed.add(change);
        }
        return listed;
    }

    public AuditEntry entry() {
        StoredChanges stored =
                changes == null ? new StoredChanges(List.of(), false) : Json.LENIENT.read(changes, StoredChanges.class);
        return new AuditEntry(id, time, actor, source, action, subject, detail, stored.listed(), stored.more());
    }

    FeedCursor cursor() {
        return new FeedCursor(Objects.requireNonNull(feedPosition), id);
    }

    private static @Nullable Object cut(@Nullable Object value) {
        String text = value == null ? "" : Json.LENIENT.text(value);
        return text.length() <= MAX_VALUE_CHARS ? value : fit(text, MAX_VALUE_CHARS);
    }

    private static String fit(String text, int length) {
        String storable = text.replace('\0', '\uFFFD');
        return storable.length() <= length ? storable : storable.substring(0, length - 1) + "…";
    }
}
