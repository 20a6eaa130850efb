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
import dev.countersign.core.trust.NodeTrust;
import dev.countersign.core.trust.TrustSnapshot;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The keys that a claim's signer has.
 *
 * @param signer absent for {@code envelope}
 */
public record VerifyingKeys(
        @Nullable NodeTrust signer,
        @Nullable NodeKey key,
        @Nullable Keyring keyring) {

    private static final List<VersionState> LIKELIEST_FIRST =
            List.of(VersionState.PRIMARY, VersionState.RETIRING, VersionState.STAGED, VersionState.RETIRED);

    /** A signature that matches: by this secret version, or else by the pinned key. */
    public record Match(@Nullable SecretVersion version) {}

    /** Returns null if the signer is unknown. The keys are those that the claim's algorithm allows. */
    public static @Nullable VerifyingKeys of(Claim claim, Policy policy, TrustSnapshot trust) {
        String id = claim.signer() instanceof Claim.Signer.ByKey byKey
                ? trust.nodeWithKey(byKey.keyHex()).map(Node::id).orElse(null)
                : claimedNode(claim.signer(), trust);
        NodeTrust signer = id == null ? null : trust.about(id);
        if (claim.signer() instanceof Claim.Signer.ByPolicyKeyring) {
            return new VerifyingKeys(
                    signer,
                    null,
                    policy.keyring() == null
                            ? null
                            : trust.keyring(policy.keyring()).orElse(null));
        }
        if (signer == null || signer.node() == null || signer.node().sharedSecretOnly()) {
            return null;
        }
        return new VerifyingKeys(
                signer,
                claim.algorithm().allows(Claim.Algorithm.ED25519)
                        ? signer.node().publicKey()
                        : null,
                claim.algorithm().allows(Claim.Algorithm.HMAC_SHA256) ? signer.keyring() : null);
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

    /** Tries retired versions too, so that their use can be reported. */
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

    /** The signer's announced and previous keys, to try where its pinned key did not match. */
    List<VerifyingKeys> duringRollover(Instant now) {
        Node node = signer == null ? null : signer.node();
        return node == null || key == null || !key.equals(node.publicKey())
                ? List.of()
                : node.rollover().accepted(now).stream()
                        .map(other -> new VerifyingKeys(signer, other, null))
                        .toList();
    }

    Caller caller(SchemeName scheme, Match match) {
        String nodeId = signer == null ? null : signer.id();
        String role = signer == null || signer.node() == null
                ? Node.DEFAULT_ROLE
                : signer.node().role();
        SecretVersion version = match.version();
        if (version == null || keyring == null) {
            return new Caller(scheme, nodeId, role, key, null);
        }
        Caller.UsedSecret secret = new Caller.UsedSecret(keyring.name(), version.id(), version.number());
        return new Caller(scheme, nodeId, nodeId == null ? null : role, null, secret);
    }
}
