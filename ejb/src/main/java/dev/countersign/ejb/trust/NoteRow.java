package dev.countersign.ejb.trust;

import dev.countersign.core.gossip.Note;
import dev.countersign.core.trust.Stamp;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** A stored {@link Note}. */
@Entity
@Table(name = "site_note")
@SuppressWarnings("UnusedVariable") // Queries read the revision and the peer.
public class NoteRow {
    @Id
    private String id;

    private long noteRank;
    private long stampTime;
    private String stampOrigin;
    private @Nullable Instant expires;
    private String body;
    private long revision;
    private @Nullable String via;

    protected NoteRow() {}

    NoteRow(Note note, long revision, @Nullable String via) {
        id = note.id();
        noteRank = note.rank();
        stampTime = note.stamp().time();
        stampOrigin = note.stamp().origin();
        expires = note.expires();
        body = note.body();
        this.revision = revision;
        this.via = via;
    }

    Note note() {
        return new Note(id, noteRank, new Stamp(stampTime, stampOrigin), expires, body);
    }
}
