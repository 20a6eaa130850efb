package dev.countersign.core.verify;

import dev.countersign.core.Text;
import dev.countersign.core.joinrule.JoinRule;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.reason.CheckFailedException;
import dev.countersign.core.reason.Reason;
import dev.countersign.core.request.SignedRequest;
import dev.countersign.core.scheme.Claim;
import dev.countersign.core.seal.SiteKey;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.core.workload.WorkloadToken;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Remembers the workload tokens whose signatures verified, so that a replica's request costs one signature. Thread-safe. */
final class WorkloadTokenCache {
    private final int limit;

    private final Map<String, Entry> byText = new ConcurrentHashMap<>();

    WorkloadTokenCache(int limit) {
        this.limit = limit;
    }

    /** A token that a trusted site has signed. */
    static final class Entry {
        private final WorkloadToken token;
        private final String replica;
        private final @Nullable SiteKey siteKey;
        /** The last version of its rule that was found to cover it. */
        private volatile @Nullable JoinRule coveredBy;

        private Entry(WorkloadToken token, @Nullable SiteKey siteKey) {
            this.token = token;
            this.replica = token.replica();
            this.siteKey = siteKey;
        }

        WorkloadToken token() {
            return token;
        }

        /** Why the token does not count at this time, or null if it does. */
        @Nullable
        CheckFailedException refusal(TrustSnapshot trust, long now) {
            long late = now - token.expires().toEpochMilli();
            if (late >= 0) {
                return new CheckFailedException(
                        Reason.STALE_TIMESTAMP,
                        "The workload token of replica " + replica + " expired " + late / 1000 + " s ago.");
            }
            JoinRule rule = trust.joinRule(token.rule()).orElse(null);
            if (rule == null || !isCoveredBy(rule)) {
                return new CheckFailedException(
                        Reason.REVOKED, "The join rule " + token.rule() + " does not cover replica " + replica + ".");
            }

            return trust.workloads().revokes(replica, token.expires())
                    ? new CheckFailedException(Reason.REVOKED, "Replica " + replica + " was shut out.")
                    : null;
        }

        @SuppressWarnings("ReferenceEquality") // A snapshot keeps one instance of a rule until the rule changes.
        private boolean isCoveredBy(JoinRule rule) {
            if (rule == coveredBy) {
                return true;
            }
            boolean covers = rule.covers(token.node(), token.matched());
            coveredBy = covers ? rule : null;
            return covers;
        }
    }

    /** Whether the request has a token that this signature could be made under. */
    static boolean isOffered(SignedRequest request, Claim claim) {
        return claim.scheme() == SchemeName.RFC9421
                && !request.headers().all(WorkloadToken.COMPONENT).isEmpty()
                && claim.algorithm().allows(Claim.Algorithm.ED25519)
                && !claim.isBySharedSecret();
    }

    /**
     * The request's token for this node. It may have expired, or been revoked.
     *
     * @throws CheckFailedException if there is none that a trusted site has signed
     */
    Entry read(SignedRequest request, String node, TrustSnapshot trust, long now) {
        List<String> values = request.headers().all(WorkloadToken.COMPONENT);
        if (values.size() != 1) {
            throw CheckFailedException.malformed("Send the header " + WorkloadToken.HEADER + " once.");
        }
        String text = values.get(0);
        Map<String, SiteKey> sites = trust.workloads().sites();
        Entry entry = byText.get(text);
        if (entry == null || !Objects.equals(entry.siteKey, sites.get(entry.token.site()))) {
            WorkloadToken token = WorkloadToken.verify(text, sites::get);
            entry = new Entry(token, sites.get(token.site()));
            if (token.expires().toEpochMilli() > now) {
                makeRoom(now);
                byText.put(text, entry);
            }
        }
        if (!entry.token.node().equals(node)) {
            throw new CheckFailedException(
                    Reason.BAD_SIGNATURE,
                    "The workload token is for node " + Text.quote(entry.token.node()) + ". Set keyid to that.");
        }
        return entry;
    }

    int size() {
        return byText.size();
    }

    /** Drops the expired tokens, and all if that frees less than a tenth. */
    private void makeRoom(long now) {
        if (byText.size() >= limit) {
            byText.values().removeIf(entry -> entry.token.expires().toEpochMilli() <= now);
            if (byText.size() >= limit - limit / 10) {
                byText.clear();
            }
        }
    }
}
