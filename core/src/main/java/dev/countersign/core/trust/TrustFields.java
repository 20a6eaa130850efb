package dev.countersign.core.trust;

import dev.countersign.core.Durations;
import dev.countersign.core.joinrule.JoinRule;
import dev.countersign.core.json.FieldChange;
import dev.countersign.core.json.Json;
import dev.countersign.core.keyring.Keyring;
import dev.countersign.core.keyring.RotationSettings;
import dev.countersign.core.keyring.RotationState;
import dev.countersign.core.keyring.SecretVersion;
import dev.countersign.core.keyring.VersionMark;
import dev.countersign.core.node.Node;
import dev.countersign.core.node.NodeStatus;
import dev.countersign.core.policy.Policy;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.secret.SecretEncoding;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * An entry of trust as the fields that the API shows, without secrets. The audit log and a configuration's plan compare
 * these. A kind of entry that is not named here gets the members of its JSON.
 */
public final class TrustFields {

    private static final Map<String, Object> NODE_DEFAULTS = defaults(of(Node.named("any"), false), "status");
    private static final Map<String, Object> POLICY_DEFAULTS =
            defaults(of(Policy.builder("any", SchemeName.RFC9421).build()), "mode", "schemes");
    private static final Map<String, Object> KEYRING_DEFAULTS = Json.members(
            Map.of("encoding", SecretEncoding.TEXT, "quietPeriod", RotationSettings.DEFAULT.quietPeriod()));

    private TrustFields() {}

    /**
     * The fields that differ. An entry that is created or deleted lists only those that are not at their default.
     *
     * @param before null if the entry never existed
     * @param trust as it was before the change
     */
    public static List<FieldChange> compare(@Nullable TrustChange before, TrustChange after, TrustSnapshot trust) {
        if (after instanceof TrustChange.OfAllowlist of) {
            return FieldChange.between(
                    Map.of("allowlisted", trust.isListed(of.key())), Map.of("allowlisted", of.allowed()));
        }
        if (after instanceof TrustChange.OfSuspension of) {
            return List.of(
                    new FieldChange(null, "suspension", trust.suspensions().get(of.key()), of.suspension()));
        }
        if (after instanceof TrustChange.OfRevocation of) {
            Map<String, NodeStatus> revoked = Map.of("status", NodeStatus.REVOKED);
            Map<String, NodeStatus> otherwise = trust.node(of.key())
                    .map(node -> Map.of("status", status(node, false)))
                    .orElse(Map.of());
            return FieldChange.between(
                    trust.revoked().contains(of.key()) ? revoked : otherwise, of.revoked() ? revoked : otherwise);
        }
        if (before == null || before.removes()) {
            return FieldChange.between(null, withoutDefaults(after, trust));
        }
        return after.removes()
                ? FieldChange.between(withoutDefaults(before, trust), null)
                : FieldChange.between(of(before, trust), of(after, trust));
    }

    /** The entry's fields that are not at their default, in the API's order. */
    public static Map<String, Object> withoutDefaults(TrustChange entry, TrustSnapshot trust) {
        Map<String, Object> fields = of(entry, trust);
        if (entry instanceof TrustChange.OfNode) {
            NODE_DEFAULTS.forEach(fields::remove);
        } else if (entry instanceof TrustChange.OfPolicy) {
            POLICY_DEFAULTS.forEach(fields::remove);
        } else if (entry instanceof TrustChange.OfKeyring) {
            KEYRING_DEFAULTS.forEach(fields::remove);
        } else if (entry instanceof TrustChange.OfJoinRule) {
            fields.remove("lifetime", Durations.format(JoinRule.DEFAULT_LIFETIME));
        }
        return fields;
    }

    /** The entry's address in the admin API, such as {@code policies/orders}. */
    public static String subject(TrustChange entry) {
        String collection;
        if (entry instanceof TrustChange.OfPolicy) {
            collection = "policies";
        } else if (entry instanceof TrustChange.OfKeyring) {
            collection = "keyrings";
        } else {
            collection = entry.aboutNode() ? "nodes" : Json.members(entry).get("kind") + "s";
        }
        return collection + "/" + entry.key();
    }

    private static Map<String, Object> of(TrustChange entry, TrustSnapshot trust) {
        if (entry instanceof TrustChange.OfNode of && of.node() != null) {
            return of(of.node(), trust.revoked().contains(of.key()));
        }
        if (entry instanceof TrustChange.OfKeyring of && of.keyring() != null) {
            return of(of.keyring());
        }
        if (entry instanceof TrustChange.OfPolicy of && of.policy() != null) {
            return of(of.policy());
        }
        Map<String, Object> fields = new LinkedHashMap<>();
        Json.members(entry).forEach((name, value) -> {
            if (value instanceof Map) {
                fields.putAll(Json.members(value));
            } else {
                fields.put(name, value);
            }
        });
        fields.keySet().removeAll(Set.of("kind", "key", "name"));
        return fields;
    }

    private static Map<String, Object> of(Node node, boolean revoked) {
        Map<String, Object> fields = Json.members(node.withKeys(node.publicKey(), null));
        fields.keySet().removeAll(Set.of("id", "pending", "rollover"));
        Optional.ofNullable(node.rollover().announced()).ifPresent(key -> fields.put("announcedKey", key.hex()));
        fields.put("otherKeyrings", node.otherKeyrings().stream().sorted().toList());
        fields.put("verifies", node.verifies().stream().sorted().toList());
        fields.put("joined", node.kemKey() != null);
        fields.put("status", status(node, revoked).label());
        return fields;
    }

    private static Map<String, Object> of(Policy policy) {
        Map<String, Object> fields = Json.members(policy);
        fields.remove("name");
        fields.put("requireOwnKey", policy.requireOwnKey());
        fields.put("allowMethodOverride", policy.allowMethodOverride());
        return fields;
    }

    private static Map<String, Object> of(Keyring keyring) {
        RotationState rotation = keyring.rotation();
        Map<String, Object> fields = Json.members(rotation.settings());
        fields.put("encoding", keyring.encoding().label());
        fields.put("primaryVersion", keyring.primary().number());
        for (SecretVersion version : keyring.versions()) {
            String prefix = "versions." + version.number();
            fields.put(prefix + ".state", version.state().label());
            if (rotation.has(version, VersionMark.COMPROMISED)) {
                fields.put(prefix + ".compromised", true);
            }
            rotation.confirmed().forEach((holder, id) -> {
                if (id.equals(version.id())) {
                    fields.put("holders." + holder + ".confirmed", version.number());
                }
            });
        }
        rotation.leftOut().forEach(holder -> fields.put("holders." + holder + ".leftOut", true));
        return fields;
    }

    private static NodeStatus status(Node node, boolean revoked) {
        if (revoked) {
            return NodeStatus.REVOKED;
        }
        return node.pending() ? NodeStatus.PENDING : NodeStatus.ACTIVE;
    }

    private static Map<String, Object> defaults(Map<String, Object> fields, String... required) {
        fields.keySet().removeAll(Set.of(required));
        return fields;
    }
}
