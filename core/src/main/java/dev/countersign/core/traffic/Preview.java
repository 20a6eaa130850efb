package dev.countersign.core.traffic;

import dev.countersign.core.node.Node;
import dev.countersign.core.policy.Mode;
import dev.countersign.core.policy.Policy;
import dev.countersign.core.trust.TrustSnapshot;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * What a proposed policy would do to the recorded calls, if it were enforced.
 *
 * @param mayRefuse calls whose route is too coarse to tell
 * @param alreadyRefused calls that the present policy enforces against, and the proposed one would too
 * @param notes sentences on what the record cannot show
 */
public record Preview(
        List<Call> wouldRefuse,
        List<Call> mayRefuse,
        List<Call> alreadyRefused,
        UnprovenCounts unproven,
        Instant observedSince,
        List<String> notes) {
    public static Preview of(Policy proposed, Observation seen, TrustSnapshot trust) {
        return of(
                trust.policy(proposed.name()).orElse(proposed),
                proposed,
                seen,
                trust,
                call -> refusalOfCaller(proposed, call));
    }

    /** As above, for a change of several entries, in which a caller may also lose its access or the policy be deleted. */
    public static Preview ofChange(Policy present, Observation seen, TrustSnapshot before, TrustSnapshot after) {
        Policy proposed = after.policy(present.name()).orElse(null);
        if (proposed == null) {
            return of(present, present, seen, before, call -> "The policy is deleted.");
        }
        List<Call> affected = seen.calls().stream()
                .filter(call -> !proposed.equals(present) || affects(call.caller(), before, after))
                .toList();
        return of(
                present,
                proposed,
                new Observation(affected, seen.unproven(), seen.since(), seen.gaps()),
                after,
                call -> {
                    String loss = lossOfAccess(call, before, after);
                    return loss == null ? refusalOfCaller(proposed, call) : loss;
                });
    }

    /** Whether the caller's node or its place on the allowlist differs. */
    public static boolean affects(String caller, TrustSnapshot before, TrustSnapshot after) {
        return !before.node(caller).equals(after.node(caller))
                || before.allowlist().contains(caller) != after.allowlist().contains(caller);
    }

    private static Preview of(
            Policy present,
            Policy proposed,
            Observation seen,
            TrustSnapshot trust,
            Function<Call, @Nullable String> refusalOf) {
        List<Call> would = new ArrayList<>();
        List<Call> may = new ArrayList<>();
        List<Call> already = new ArrayList<>();
        for (Call call : seen.calls()) {
            String role = Observation.role(call, trust);
            String refusal = refusalOf.apply(call);
            RuleCoverage coverage =
                    proposed.rules() == null ? RuleCoverage.ALL : RuleCoverage.of(proposed.rules(), call, role);
            boolean passesToday = call.allowed() > 0 || present.mode() != Mode.ENFORCE;
            if (refusal != null || coverage == RuleCoverage.NONE) {
                (passesToday ? would : already).add(call.because(refusal == null ? "No rule allows it." : refusal));
            } else if (coverage == RuleCoverage.UNKNOWN && passesToday) {
                may.add(call.because("The route is too coarse to tell whether the rules allow all its requests."));
            }
        }
        List<String> notes = new ArrayList<>(seen.gaps());
        if (!may.isEmpty()) {
            notes.add("The routes of " + may.size()
                    + " of the calls are too coarse to tell whether the rules allow them.");
        }
        if (seen.unproven().exempt() > 0 && !proposed.exempt().containsAll(present.exempt())) {
            notes.add("The change removes an exempt route, and exempt routes let in "
                    + seen.unproven().exempt() + " of the requests.");
        }
        if (!Objects.equals(present.keyring(), proposed.keyring())
                || !present.authorities().equals(proposed.authorities())
                || !Objects.equals(present.window(), proposed.window())
                || present.signedPath() != proposed.signedPath()
                || present.bodyLimit() > proposed.bodyLimit()) {
            notes.add(
                    "The record cannot show what a change of keyring, authorities, window, signedPath or bodyLimit would refuse.");
        }
        return new Preview(would, may, already, seen.unproven(), seen.since(), notes);
    }

    /** True only if nothing is in doubt either. */
    public boolean refusesNobody() {
        return wouldRefuse.isEmpty() && mayRefuse.isEmpty() && notes.isEmpty();
    }

    private static @Nullable String lossOfAccess(Call call, TrustSnapshot before, TrustSnapshot after) {
        String id = call.node();
        if (id == null) {
            return null;
        }
        if (before.allowlist().contains(id) && !after.allowlist().contains(id)) {
            return "The node is taken off the allowlist.";
        }
        Node old = before.node(id).orElse(null);
        Node next = after.node(id).orElse(null);
        if (old == null || next == null) {
            return old == null ? null : "The node is deleted.";
        }
        if (call.keyKind() != KeyKind.SHARED_SECRET) {
            return Objects.equals(old.publicKey(), next.publicKey()) ? null : "The node's key changes.";
        }
        // An agent fetches its new keyring by itself.
        boolean stranded =
                !Objects.equals(old.keyring(), next.keyring()) && (next.kemKey() == null || next.keyring() == null);
        return stranded && call.scheme() != null && call.scheme().usesNodeKeyring()
                ? "The node's keyring changes."
                : null;
    }

    private static @Nullable String refusalOfCaller(Policy policy, Call call) {
        String node = call.node();
        if (call.scheme() != null && !policy.schemes().contains(call.scheme())) {
            return "The policy does not accept " + call.scheme().label() + ".";
        } else if (policy.requireOwnKey() && call.keyKind() == KeyKind.SHARED_SECRET) {
            return "It was signed with a shared secret, and the policy has requireOwnKey.";
        }
        return node == null || policy.admits(node) ? null : "The node is not among the policy's callers.";
    }
}
