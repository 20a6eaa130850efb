package dev.countersign.core.gossip;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.countersign.core.trust.Stamp;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What a merge must know about an entry's past.
 *
 * @param basis its last decisive change, which beats the lesser edits that were made without knowing of it
 * @param born its creations; for a revocation, every time that the node was revoked
 * @param lifted for a revocation, those of {@code born} that were known when it was lifted
 * @param gone for a keyring
 */
public record Lineage(Stamp basis, Births born, Births lifted, GoneVersions gone) {
    /** Of an entry that has no past. */
    public static final Lineage NONE = new Lineage(new Stamp(0, ""), Births.NONE, Births.NONE, GoneVersions.NONE);

    public Lineage {
        Objects.requireNonNull(basis);
        born = Objects.requireNonNullElse(born, Births.NONE);
        lifted = Objects.requireNonNullElse(lifted, Births.NONE);
        gone = Objects.requireNonNullElse(gone, GoneVersions.NONE);
    }

    Lineage join(Lineage other) {
        return new Lineage(
                Collections.max(List.of(basis, other.basis)),
                born.join(other.born),
                lifted.join(other.lifted),
                gone.join(other.gone));
    }

    Lineage withGone(GoneVersions next) {
        return new Lineage(basis, born, lifted, next);
    }

    // Most entries have neither, and a full push carries every entry.
    @JsonProperty("lifted")
    @Nullable
    Births liftedIfAny() {
        return lifted.equals(Births.NONE) ? null : lifted;
    }

    @JsonProperty("gone")
    @Nullable
    GoneVersions goneIfAny() {
        return gone.equals(GoneVersions.NONE) ? null : gone;
    }
}
