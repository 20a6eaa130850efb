package dev.countersign.core.join;

import dev.countersign.core.node.Node;
import dev.countersign.core.policy.Policy;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.trust.TrustSnapshot;
import java.util.Comparator;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The commands that put a service behind the proxy and call it, ready to paste into a POSIX shell.
 *
 * @param verifier a joined node that verifies the policy, if there is one
 * @param caller another joined node that may call it, if there is one
 */
public record ProxyCommandLines(
        Policy policy, @Nullable String verifier, @Nullable String caller) {
    /** Empty for a policy that the gateway serves, or that does not accept the scheme with which the proxy signs. */
    public static Optional<ProxyCommandLines> of(Policy policy, TrustSnapshot trust) {
        if (policy.upstream() != null || !policy.schemes().contains(SchemeName.RFC9421)) {
            return Optional.empty();
        }
        Predicate<Node> verifies = node -> node.verifies().contains(policy.name());
        Predicate<Node> listed =
                node -> policy.callers() == null || policy.callers().contains(node.id());
        return Optional.of(
                new ProxyCommandLines(policy, first(trust, verifies), first(trust, listed.and(verifies.negate()))));
    }

    public String verify() {
        return "countersign proxy --dir " + JoinCommandLine.folder(verifier == null ? policy.name() : verifier)
                + " --policy " + policy.name() + " --listen 127.0.0.1:8443 --upstream http://127.0.0.1:9000";
    }

    public String sign() {
        return "countersign proxy --dir " + JoinCommandLine.folder(caller == null ? "CALLER" : caller)
                + (policy.requireOwnKey() ? " --own-key" : "") + " --sign 127.0.0.1:7001=http://127.0.0.1:8443";
    }

    public String call() {
        return "curl -i http://127.0.0.1:7001/";
    }

    private static @Nullable String first(TrustSnapshot trust, Predicate<Node> wanted) {
        return trust.nodes().stream()
                .filter(node -> node.kemKey() != null && wanted.test(node) && trust.admits(node))
                .map(Node::id)
                .min(Comparator.naturalOrder())
                .orElse(null);
    }
}
