package dev.countersign.core.service;

import dev.countersign.core.node.Node;
import dev.countersign.core.policy.NonceHome;
import dev.countersign.core.policy.Policy;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.rejection.SecretUse;
import dev.countersign.core.replay.ClaimResult;
import dev.countersign.core.replay.NonceClaim;
import dev.countersign.core.replay.ReplayStore;
import dev.countersign.core.scheme.CredentialValues;
import dev.countersign.core.seal.MessageHeader;
import dev.countersign.core.traffic.Call;
import dev.countersign.core.trust.TrustSnapshot;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Limits a service's nonce claims and reports to the policies that it verifies and the signers that may call them. */
public final class ServiceRights {
    private static final String NODE_SCOPE = NonceClaim.ofNode("");

    private final String service;
    private final TrustSnapshot trust;
    private final Set<String> withheld = new HashSet<>();
    private final List<Policy> policies;

    public ServiceRights(Node service, TrustSnapshot trust) {
        this.service = service.id();
        this.trust = trust;
        this.policies = service.verifies().stream()
                .flatMap(name -> trust.policy(name).stream())
                .toList();
        service.verifies()
                .forEach(name -> withheld.addAll(trust.keyringHolders().withheldFrom(service, name)));
    }

    /** Claims the nonce if the service may. The site sets the expiry, since only it knows every policy's window. */
    public ClaimResult claim(NonceClaim asked, ReplayStore store, NonceBudgets budgets, Instant now) {
        // A claim does not name its policy, so the widest {@code NonceHome} of the possible policies applies.
        NonceHome where = policies.stream()
                .filter(policy -> isWhole(asked) && couldAccept(policy, asked, now))
                .map(Policy::nonces)
                .max(Comparator.naturalOrder())
                .orElse(null);
        if (where == null) {
            return ClaimResult.UNAVAILABLE;
        }
        Duration kept = trust.widestWindow(asked.scheme());
        if (asked.timestamp().isBefore(now.minus(kept))) {
            return ClaimResult.POSSIBLY_FORGOTTEN;
        }
        NonceClaim claim = new NonceClaim(
                asked.scope(),
                asked.nonce(),
                asked.scheme(),
                asked.timestamp(),
                asked.timestamp().plus(kept));
        ClaimResult result = budgets.within(service, claim, now, () -> store.claim(claim, where));
        return result == ClaimResult.POSSIBLY_FORGOTTEN && !store.ready() ? ClaimResult.UNAVAILABLE : result;
    }

    boolean verifies(@Nullable String name) {
        return policies.stream().anyMatch(policy -> policy.name().equals(name));
    }

    /** Whether the service was given the keys that it needs to verify this call's caller. */
    boolean couldSee(Call call) {
        String node = call.node();
        return call.caller().equals(Call.NO_CALLER)
                || policies.stream()
                        .filter(policy -> policy.name().equals(call.policy())
                                && policy.schemes().contains(call.scheme()))
                        .anyMatch(policy -> node == null
                                ? call.caller().equals(NonceClaim.ofKeyring(String.valueOf(policy.keyring())))
                                : mayCall(policy, node));
    }

    /** The use with the site's own number for its version, if the service could have seen it. */
    Optional<SecretUse> witnessed(SecretUse use, Instant time) {
        if (use.keyring() == null
                || withheld.contains(use.keyring())
                || policies.stream().noneMatch(policy -> signsWith(policy, use.node(), use.keyring()))) {
            return Optional.empty();
        }
        return trust.keyring(use.keyring()).stream()
                .flatMap(keyring -> keyring.versions().stream())
                .filter(version -> version.id().equals(use.version()))
                .map(version -> new SecretUse(use.node(), use.keyring(), version.id(), version.number(), time))
                .findFirst();
    }

    private static boolean isWhole(NonceClaim claim) {
        return Stream.of(claim.scope(), claim.nonce(), claim.scheme(), claim.timestamp())
                        .allMatch(Objects::nonNull)
                && claim.nonce().length <= CredentialValues.MAX_NONCE * 4;
    }

    private boolean couldAccept(Policy policy, NonceClaim claim, Instant now) {
        SchemeName scheme = claim.scheme();
        if (!policy.schemes().contains(scheme)
                || claim.timestamp().isAfter(now.plus(policy.ahead(scheme)).plus(MessageHeader.WINDOW))) {
            return false;
        }
        if (!scheme.namesCaller()) {
            return claim.scope().equals(NonceClaim.ofKeyring(String.valueOf(policy.keyring())));
        }
        return claim.scope().startsWith(NODE_SCOPE)
                && mayCall(policy, claim.scope().substring(NODE_SCOPE.length()));
    }

    private boolean signsWith(Policy policy, @Nullable String node, String keyring) {
        boolean policysKeyring = keyring.equals(policy.keyring());
        if (node == null) {
            return policysKeyring && !policy.schemes().stream().allMatch(SchemeName::namesCaller);
        }
        boolean nodesKeyring =
                trust.node(node).map(Node::keyring).filter(keyring::equals).isPresent();
        return mayCall(policy, node)
                && ((policysKeyring
                                && policy.schemes().stream()
                                        .anyMatch(scheme -> scheme.usesPolicyKeyring() && scheme.namesCaller()))
                        || (nodesKeyring && policy.schemes().stream().anyMatch(SchemeName::usesNodeKeyring)));
    }

    private boolean mayCall(Policy policy, String node) {
        return policy.admits(node)
                && trust.allowlist().contains(node)
                && !trust.revoked().contains(node);
    }
}
