package dev.countersign.core.rejection;

import dev.countersign.core.Text;
import dev.countersign.core.request.SignedRequest;
import dev.countersign.core.verify.Verdict;
import java.util.concurrent.atomic.LongAdder;
import java.util.logging.Logger;

/** Logs verification results. Failures are limited to one line a second for each group, and to a fixed total. */
final class RejectionLog {
    static final int LINES_PER_SECOND = 20;

    private static final Logger LOG = Logger.getLogger("dev.countersign.requests");

    // Separate limits, so that a flood from unknown senders does not hide a registered node's failures.
    private final LineLimit ofNodes = new LineLimit();
    private final LineLimit ofStrangers = new LineLimit();
    private final LongAdder leftOut = new LongAdder();

    void failure(
            SignedRequest request,
            Verdict.Failed failed,
            RejectionCounter group,
            String id,
            boolean realNode,
            long now) {
        if (!group.takeTurnToLog(now) || !(realNode ? ofNodes : ofStrangers).take(now)) {
            leftOut.increment();
            return;
        }
        RejectionKey shown = RejectionKey.of(failed, request.source());
        String excerpt = RequestDetails.excerpt(request, failed.failure());
        long more = leftOut.sumThenReset();
        LOG.warning((failed.goesOn() ? "Would refuse" : "Refused")
                + " a request: reason=" + shown.reason().label()
                + " node=" + (shown.claimedNode() == null ? "-" : "'" + shown.claimedNode() + "'")
                + " policy='" + shown.policy() + "'"
                + " scheme=" + (shown.scheme() == null ? "-" : shown.scheme().label())
                + " source=" + shown.source()
                + " rejection=" + id
                + (more == 0 ? "" : " unlogged=" + more)
                + (excerpt == null ? "" : " body=" + excerpt));
    }

    void success(SignedRequest request, Verdict.Accepted accepted) {
        LOG.info("Accepted a request: node='" + accepted.caller().getName() + "' policy='" + accepted.policy()
                + "' scheme=" + accepted.caller().scheme().label() + " source=" + Text.escape(request.source(), 64));
    }

    private static final class LineLimit {
        private long second;
        private int used;

        synchronized boolean take(long now) {
            if (now / 1000 != second) {
                second = now / 1000;
                used = 0;
            }
            return used++ < LINES_PER_SECOND;
        }
    }
}
