package dev.countersign.ejb.fleet.joinrule;

import dev.countersign.core.json.Json;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.time.Instant;

/** A stored {@link JoinRefusal}. */
@Entity
@Table(name = "join_refusal")
@SuppressWarnings("UnusedVariable") // Queries read the time.
public class JoinRefusalRow {
    @Id
    private String id;

    private Instant lastSeen;
    private String body;

    protected JoinRefusalRow() {}

    JoinRefusalRow(JoinRefusal refusal) {
        id = refusal.id();
        lastSeen = refusal.lastSeen();
        body = Json.LENIENT.text(refusal);
    }

    JoinRefusal refusal() {
        return Json.LENIENT.read(body, JoinRefusal.class);
    }
}
