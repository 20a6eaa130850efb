package dev.countersign.ejb.trust;

import dev.countersign.core.trust.Stamp;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.ejb.site.Vault;
import jakarta.persistence.Id;
import jakarta.persistence.MappedSuperclass;

/** What every stored entry of trust has: its key, when and where it last changed, and whether it is a tombstone. */
@MappedSuperclass
public abstract class TrustRow {
    @Id
    private String id;

    private long stampTime;
    private String stampOrigin;
    private long revision;
    private boolean deleted;

    protected TrustRow() {}

    public String id() {
        return id;
    }

    public Stamp stamp() {
        return new Stamp(stampTime, stampOrigin);
    }

    /** The revision of this site's trust that last wrote it. */
    public long revision() {
        return revision;
    }

    public boolean isDeleted() {
        return deleted;
    }

    final void write(TrustChange change, Stamp stamp, long nextRevision, Vault vault) {
        id = change.key();
        stampTime = stamp.time();
        stampOrigin = stamp.origin();
        revision = nextRevision;
        deleted = change.removes();
        store(change, vault);
    }

    /** Takes the change's value, or forgets its own when the change has none. */
    abstract void store(TrustChange change, Vault vault);

    abstract TrustChange change(Vault vault);
}
