package dev.countersign.core.heartbeat;

import dev.countersign.core.node.Node;
import dev.countersign.core.trust.TrustSnapshot;
import java.lang.ref.WeakReference;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Tells nodes what has changed for them. It remembers each node's last two views, so a heartbeat with nothing new costs a
 * look-up. A node that names any other view, as after a restart that missed a change, gets its whole view.
 */
public final class TrustViews {
    private final Map<String, Known> known = new ConcurrentHashMap<>();

    public ViewUpdate update(Node node, TrustSnapshot trust, long revision, String has) {
        Known views = known.compute(node.id(), (id, last) -> Known.of(node, trust, last));
        if (views.current().digest().equals(has)) {
            return views.current().unchanged(revision);
        }
        TrustView previous = views.previous();
        return previous != null && previous.digest().equals(has)
                ? views.current().since(previous, revision)
                : views.current().whole(revision);
    }

    public void forget(String node) {
        known.remove(node);
    }

    private record Known(
            WeakReference<TrustSnapshot> source,
            TrustView current,
            @Nullable TrustView previous) {
        static Known of(Node node, TrustSnapshot trust, @Nullable Known last) {
            if (last == null) {
                return new Known(new WeakReference<>(trust), TrustView.of(node, trust, null), null);
            }
            if (last.source().refersTo(trust)) {
                return last;
            }
            TrustView view = TrustView.of(node, trust, last.current());
            return new Known(
                    new WeakReference<>(trust), view, view.equals(last.current()) ? last.previous() : last.current());
        }
    }
}
