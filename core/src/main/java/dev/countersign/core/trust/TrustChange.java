package dev.countersign.core.trust;

import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import dev.countersign.core.joinrule.JoinRule;
import dev.countersign.core.keyring.Keyring;
import dev.countersign.core.node.Node;
import dev.countersign.core.policy.Policy;
import dev.countersign.core.workload.WorkloadTrust;
import org.jspecify.annotations.Nullable;

/** The new state of one entry of trust. A change with no value removes the entry. */
@JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = "kind")
@JsonSubTypes({
    @JsonSubTypes.Type(value = TrustChange.OfNode.class, name = "node"),
    @JsonSubTypes.Type(value = TrustChange.OfAllowlist.class, name = "allowlist"),
    @JsonSubTypes.Type(value = TrustChange.OfRevocation.class, name = "revocation"),
    @JsonSubTypes.Type(value = TrustChange.OfSuspension.class, name = "suspension"),
    @JsonSubTypes.Type(value = TrustChange.OfKeyring.class, name = "keyring"),
    @JsonSubTypes.Type(value = TrustChange.OfPolicy.class, name = "policy"),
    @JsonSubTypes.Type(value = TrustChange.OfJoinRule.class, name = "join-rule"),
    @JsonSubTypes.Type(value = TrustChange.OfWorkloads.class, name = "workloads")
})
public sealed interface TrustChange {
    /** The entry's id or name. */
    String key();

    /** Whether this deletes the entry. */
    boolean removes();

    /** Whether the key is a node's id, and not the name of a keyring, a policy or a join rule. */
    default boolean aboutNode() {
        return this instanceof OfNode
                || this instanceof OfAllowlist
                || this instanceof OfRevocation
                || this instanceof OfSuspension;
    }

    /** Whether the first release cannot parse it, so that it travels between sites in a replicated record. */
    default boolean travelsInRecord() {
        return this instanceof OfJoinRule || this instanceof OfSuspension;
    }

    static TrustChange put(Node node) {
        return new OfNode(node.id(), node);
    }

    static TrustChange put(Keyring keyring) {
        return new OfKeyring(keyring.name(), keyring);
    }

    static TrustChange put(Policy policy) {
        return new OfPolicy(policy.name(), policy);
    }

    static TrustChange put(JoinRule rule) {
        return new OfJoinRule(rule.name(), rule);
    }

    static TrustChange allow(String node) {
        return new OfAllowlist(node, true);
    }

    static TrustChange revoke(String node) {
        return new OfRevocation(node, true);
    }

    record OfNode(String key, @Nullable Node node) implements TrustChange {
        @Override
        public boolean removes() {
            return node == null;
        }
    }

    record OfAllowlist(String key, boolean allowed) implements TrustChange {
        @Override
        public boolean removes() {
            return !allowed;
        }
    }

    record OfRevocation(String key, boolean revoked) implements TrustChange {
        @Override
        public boolean removes() {
            return !revoked;
        }
    }

    record OfSuspension(String key, @Nullable Suspension suspension) implements TrustChange {
        @Override
        public boolean removes() {
            return suspension == null;
        }
    }

    record OfKeyring(String key, @Nullable Keyring keyring) implements TrustChange {
        @Override
        public boolean removes() {
            return keyring == null;
        }
    }

    record OfJoinRule(String key, @Nullable JoinRule rule) implements TrustChange {
        @Override
        public boolean removes() {
            return rule == null;
        }
    }

    /** A single entry, which each site derives from its peers and records. It is in no table and is not gossiped. */
    record OfWorkloads(WorkloadTrust workloads) implements TrustChange {
        @Override
        public String key() {
            return "";
        }

        @Override
        public boolean removes() {
            return workloads.equals(WorkloadTrust.NONE);
        }
    }

    record OfPolicy(String key, @Nullable Policy policy) implements TrustChange {
        @Override
        public boolean removes() {
            return policy == null;
        }
    }
}
