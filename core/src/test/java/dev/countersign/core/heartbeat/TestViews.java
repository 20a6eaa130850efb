package dev.countersign.core.heartbeat;

import dev.countersign.core.Capabilities;
import dev.countersign.core.node.Node;
import dev.countersign.core.trust.TrustSnapshot;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** {@link TrustViewCache} over snapshots that a test makes by hand. Each new snapshot is the next revision. */
public final class TestViews {
    private final TrustViewCache views = new TrustViewCache();
    private NodeChangeLog log = NodeChangeLog.empty();

    public ViewUpdate update(Node node, TrustSnapshot trust, Heartbeat heartbeat) {
        return views.update(node, logOf(trust), heartbeat);
    }

    synchronized NodeChangeLog logOf(TrustSnapshot trust) {
        TrustSnapshot before = log.trust();
        if (!trust.equals(before)) {
            long next = log.revision() + 1;
            log = log.advance(
                    trust,
                    next,
                    Stream.of(before, trust)
                            .flatMap(one -> Stream.of(
                                            one.nodes().stream().map(Node::id),
                                            one.allowlist().stream(),
                                            one.revoked().stream())
                                    .flatMap(ids -> ids))
                            .distinct()
                            .filter(id -> !CallerEntries.of(id, before, Capabilities.ALL)
                                    .equals(CallerEntries.of(id, trust, Capabilities.ALL)))
                            .collect(Collectors.toMap(id -> id, id -> next)));
        }
        return log;
    }
}
