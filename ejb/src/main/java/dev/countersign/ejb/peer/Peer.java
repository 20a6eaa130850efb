package dev.countersign.ejb.peer;

import dev.countersign.core.ProblemException;
import dev.countersign.core.Text;
import dev.countersign.core.json.FieldChange;
import dev.countersign.core.seal.SiteIdentity;
import java.net.URI;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Another site.
 *
 * @param url where this site calls it; when absent, it does not
 * @param identity its pinned keys; when absent, it is yet to register them
 * @param absent its host answers, but runs no Countersign
 */
public record Peer(
        String id,
        PeerSource source,
        @Nullable URI url,
        @Nullable SiteIdentity identity,
        boolean absent) {
    public SiteIdentity pinned() {
        if (identity == null) {
            throw ProblemException.conflict(
                    "Site " + Text.quote(id) + " has no pinned keys yet. They come when it registers"
                            + " under Kerberos, or by hand with 'countersign sites bootstrap'.");
        }
        return identity;
    }

    /** How a peer's fields differ, under the API's names. Null stands for no peer. */
    public static List<FieldChange> changes(@Nullable Peer before, @Nullable Peer after) {
        return FieldChange.between(before == null ? null : before.audited(), after == null ? null : after.audited());
    }

    private Audited audited() {
        return new Audited(source, url, identity == null ? null : identity.fingerprint());
    }

    private record Audited(
            PeerSource source, @Nullable URI url, @Nullable String fingerprint) {}

    public boolean isLinked() {
        return url != null && identity != null;
    }
}
