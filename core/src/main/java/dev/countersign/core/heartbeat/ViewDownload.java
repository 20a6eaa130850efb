package dev.countersign.core.heartbeat;

import dev.countersign.core.Capabilities;
import dev.countersign.core.ProblemException;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.core.workload.WorkloadTrust;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Collects one view update on the node, which may come in several parts. The node uses none of them until it has all.
 * If the result does not match the site's checksum, as after a restore, the download starts again from nothing.
 */
public final class ViewDownload {
    /** Far more than any fleet takes. */
    private static final int MAX_PARTS = 10_000;

    private final String self;
    private final List<TrustChange> changes = new ArrayList<>();
    private ViewUpdate last;
    private TrustSnapshot trust;
    private long checksum;
    private boolean whole;
    private int parts;

    /** Starts from the view that the node has, which {@code held} describes. */
    public ViewDownload(String self, ViewUpdate held, TrustSnapshot trust) {
        this.self = self;
        this.last = held;
        this.trust = trust;
        checksum = held.progress() == null ? 0 : held.progress().checksum();
    }

    /** The heartbeat that asks for the next part. Only the first one carries the report. */
    public Heartbeat question(@Nullable HeartbeatReport report) {
        ViewUpdate.Progress progress = last.progress();
        return new Heartbeat(
                last.view(),
                last.revision(),
                parts == 0 ? report : null,
                Capabilities.ALL,
                progress == null ? null : progress.position());
    }

    /** Takes an answer, and returns whether the view is now complete. */
    public boolean take(ViewUpdate part) {
        if (++parts > MAX_PARTS) {
            throw ProblemException.unavailable("The view did not end after " + MAX_PARTS + " parts.");
        }
        if (part.whole()) {
            whole = true;
            changes.clear();
            trust = TrustSnapshot.EMPTY;
            checksum = 0;
        }
        ViewUpdate.Progress progress = part.progress();
        if (progress != null && progress.allOwn()) {
            dropOwn();
        }
        apply(part.changes());
        last = part;
        if (progress == null) {
            return true;
        }
        if (!progress.more() && !whole && progress.checksum() != checksum) {
            last = ViewUpdate.NOTHING;
            return false;
        }
        return !progress.more();
    }

    /** All the parts as one update. */
    public ViewUpdate result() {
        ViewUpdate.Progress progress = last.progress();
        return new ViewUpdate(
                last.standing(),
                last.view(),
                last.revision(),
                whole,
                changes,
                progress == null ? null : new ViewUpdate.Progress(progress.position(), false, false, checksum));
    }

    public TrustSnapshot trust() {
        return trust;
    }

    private void dropOwn() {
        apply(trust.joinRules().stream()
                .<TrustChange>map(rule -> new TrustChange.OfJoinRule(rule.name(), null))
                .toList());
        if (!trust.workloads().equals(WorkloadTrust.NONE)) {
            apply(List.of(new TrustChange.OfWorkloads(WorkloadTrust.NONE)));
        }
        apply(Stream.<TrustChange>concat(
                        trust.keyrings().stream().map(keyring -> new TrustChange.OfKeyring(keyring.name(), null)),
                        trust.policies().stream().map(policy -> new TrustChange.OfPolicy(policy.name(), null)))
                .toList());
    }

    private void apply(List<TrustChange> more) {
        if (more.isEmpty()) {
            return;
        }
        TrustSnapshot before = trust;
        trust = trust.with(more);
        changes.addAll(more);
        checksum += more.stream()
                .filter(TrustChange::aboutNode)
                .map(TrustChange::key)
                .filter(id -> !id.equals(self))
                .distinct()
                .mapToLong(id -> CallerEntries.checksum(id, trust) - CallerEntries.checksum(id, before))
                .sum();
    }
}
