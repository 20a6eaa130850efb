package dev.countersign.core.rejection;

import dev.countersign.core.Names;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.reason.Reason;
import dev.countersign.core.verify.Verdict;
import dev.countersign.core.verify.VerificationFailure;
import org.jspecify.annotations.Nullable;

/** The fields by which failures are grouped into one rejection, apart from the hour. */
record RejectionKey(
        String policy,
        @Nullable SchemeName scheme,
        Reason reason,
        @Nullable String claimedNode,
        @Nullable String source,
        boolean passedOn,
        boolean overflow) {
    private static final int MAX_NAME = 64;

    /** Every part that the sender controls is escaped and truncated. */
    static RejectionKey of(Verdict.Failed failed, String source) {
        VerificationFailure failure = failed.failure();
        String node = failure.claimedNode();
        return new RejectionKey(
                RequestDetails.escaped(failure.policy(), MAX_NAME),
                failure.scheme(),
                failure.reason(),
                node == null ? null : RequestDetails.escaped(node, Names.MAX_NODE_ID),
                RequestDetails.escaped(source, MAX_NAME),
                failed.goesOn(),
                false);
    }

    RejectionKey overflowing(String nextPolicy, @Nullable String nextNode, @Nullable String nextSource) {
        return new RejectionKey(nextPolicy, scheme, reason, nextNode, nextSource, passedOn, true);
    }

    /** No part holds a line end, so different keys give different texts. */
    String text(long hour) {
        return hour + "\n" + policy + "\n" + scheme + "\n" + reason + "\n" + passedOn + "\n" + overflow + "\n"
                + (claimedNode == null ? "" : "=" + claimedNode) + "\n" + (source == null ? "" : "=" + source);
    }
}
