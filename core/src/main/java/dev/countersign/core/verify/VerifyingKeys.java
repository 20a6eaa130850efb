package dev.countersign.core.verify;

import dev.countersign.core.keyring.Keyring;
import dev.countersign.core.keyring.SecretVersion;
import dev.countersign.core.keyring.VersionState;
import dev.countersign.core.node.Node;
import dev.countersign.core.node.NodeKey;
import dev.countersign.core.policy.Policy;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.scheme.Claim;
import dev.countersign.core.scheme.Hmac;
import dev.countersign.core.trust.TrustSnapshot;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The keys that a claim's signer has.
 *
 * @param nodeId absent for {@code envelope}
 * @param node absent too for a {@code join-token} whose id is not registered
 */
public record VerifyingKeys(
        @Nullable String nodeId,
        @Nullable Node node,
        @Nullable NodeKey key,
        @Nullable Keyring keyring) {

    private static final List<VersionState> LIKELIEST_FIRST =
            List.of(VersionState.PRIMARY, VersionState.RETIRING, VersionState.STAGED, VersionState.RETIRED);

    /** A signature that matches: by this secret version, or else by the pinned key. */
    public record Match(@Nullable SecretVersion version) {}

    /** Gives null if the signer is unknown. The keys are those that the claim's algorithm allows. */
    public static @Nullable VerifyingKeys of(Claim claim, Policy policy, TrustSnapshot trust) {
        Node node = node(claim.signer(), trust);
        if (claim.signer() instanceof Claim.Signer.ByPolicyKeyring holder) {
            return new VerifyingKeys(holder.node(), node, null, keyring(policy.keyring(), trust));
        }
        if (node == null || node.sharedSecretOnly()) {
            return null;
        }
        return new VerifyingKeys(
                node.id(),
                node,
                claim.algorithm().allows(Claim.Algorithm.ED25519) ? node.publicKey() : null,
                claim.algorithm().allows(Claim.Algorithm.HMAC_SHA256) ? keyring(node.keyring(), trust) : null);
    }

    /** The signer as an operator should see it. */
    static @Nullable String claimedNode(Claim.@Nullable Signer signer, TrustSnapshot trust) {
        if (signer instanceof Claim.Signer.ByKey byKey) {
            return trust.nodeWithKey(byKey.keyHex()).map(Node::id).orElse(byKey.keyHex());
        } else if (signer instanceof Claim.Signer.ById byId) {
            return byId.node();
        }
        return signer instanceof Claim.Signer.ByPolicyKeyring holder ? holder.node() : null;
    }

    private static @Nullable Node node(Claim.Signer signer, TrustSnapshot trust) {
        if (signer instanceof Claim.Signer.ByKey byKey) {
            return trust.nodeWithKey(byKey.keyHex()).orElse(null);
        }
        String id = claimedNode(signer, trust);
        return id == null ? null : trust.node(id).orElse(null);
    }

    private static @Nullable Keyring keyring(@Nullable String name, TrustSnapshot trust) {
        return name == null ? null : trust.keyring(name).orElse(null);
    }

    VerifyingKeys withoutKeyring() {
        return new VerifyingKeys(nodeId, node, key, null);
    }

    /** Tries retired versions too, so that their use can be named. */
    public @Nullable Match match(byte[] text, byte[] signature) {
        if (key != null && key.verifies(text, signature)) {
            return new Match(null);
        }
        if (keyring == null) {
            return null;
        }
        for (VersionState state : LIKELIEST_FIRST) {
            for (SecretVersion version : keyring.versions()) {
                if (version.state() == state && Hmac.verifies(version.secret(), text, signature)) {
                    return new Match(version);
                }
            }
        }
        return null;
    }

    Caller caller(SchemeName scheme, Match match) {
        String role = node != null ? node.role() : Node.DEFAULT_ROLE;
        SecretVersion version = match.version();
        if (version == null || keyring == null) {
            return new Caller(scheme, nodeId, role, key, null);
        }
        Caller.UsedSecret secret = new Caller.UsedSecret(keyring.name(), version.id(), version.number());
        return new Caller(scheme, nodeId, nodeId == null ? null : role, null, secret);
    }
}
