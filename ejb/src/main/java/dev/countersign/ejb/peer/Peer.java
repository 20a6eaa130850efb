package dev.countersign.ejb.peer;

import dev.countersign.core.ProblemException;
import dev.countersign.core.Text;
import dev.countersign.core.seal.SiteIdentity;
import java.net.URI;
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

    public boolean isLinked() {
        return url != null && identity != null;
    }
}
