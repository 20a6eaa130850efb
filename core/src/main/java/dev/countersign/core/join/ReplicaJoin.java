package dev.countersign.core.join;

import dev.countersign.core.Names;
import dev.countersign.core.ProblemException;
import dev.countersign.core.call.NodeCall;
import dev.countersign.core.heartbeat.Standing;
import dev.countersign.core.heartbeat.ViewUpdate;
import dev.countersign.core.json.Json;
import dev.countersign.core.node.KemKey;
import dev.countersign.core.node.NodeKey;
import dev.countersign.core.node.SigningKey;
import dev.countersign.core.seal.KemEncryption;
import dev.countersign.core.seal.SiteIdentity;
import dev.countersign.core.seal.SiteKeys;
import dev.countersign.core.secret.Secret;
import dev.countersign.core.secret.SecretEncoding;
import dev.countersign.core.workload.WorkloadToken;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * The request with which a replica joins by its platform's token, and with which it renews. It is encrypted to the site,
 * inside a call that the replica's key signs.
 */
public record ReplicaJoin(String rule, NodeKey publicKey, KemKey kemKey, Secret platformToken) {
    public static final String PURPOSE = "join-rule";
    /** The purpose of the call with which a replica leaves. Its payload is {@code {}}, and its reply a {@link Left}. */
    public static final String LEAVE = "leave";

    /**
     * The site's answer.
     *
     * @param token the workload token
     * @param lifetime how long the token is valid from now, at least. The replica renews after half of it.
     * @param revision the site's revision, which the replica's first heartbeat names
     */
    public record Reply(String node, String replica, String token, Duration lifetime, long revision) {
        public Reply {
            Stream.of(node, replica, token, lifetime).forEach(Objects::requireNonNull);
        }

        /** Where a new replica's view starts. No instance then sends it keyrings older than those of its join. */
        public ViewUpdate emptyView() {
            return new ViewUpdate(Standing.PENDING, "", revision, true, List.of(), null);
        }
    }

    /** The reply to {@link #LEAVE}. */
    public record Left() {}

    public ReplicaJoin {
        Names.name("rule", rule);
        Stream.of(publicKey, kemKey, platformToken).forEach(Objects::requireNonNull);
    }

    /** The call to post. Its sender is the replica's id, since only the reply says which node it is. */
    public NodeCall call(SigningKey key, SiteIdentity site, Instant now) {
        byte[] sealed = KemEncryption.encrypt(Json.EXPOSING_SECRETS.bytes(this), Map.of(site.id(), site.kemKey()));
        return NodeCall.sign(WorkloadToken.replicaId(key.publicKey()), key, site.id(), PURPOSE, sealed, now);
    }

    public static ReplicaJoin open(NodeCall call, SiteKeys site) {
        ReplicaJoin join = Json.LENIENT.read(
                KemEncryption.decrypt(call.message().payload(), site.id(), site.kem()), ReplicaJoin.class);
        // Otherwise anyone who saw the call could put their own key on its sealed token.
        if (!join.publicKey().equals(call.key())) {
            throw ProblemException.unauthenticated("The join is not signed by the key that it names.");
        }
        KemEncryption.requireUsable(join.kemKey());
        return join;
    }

    public String exposePlatformToken() {
        return SecretEncoding.TEXT.expose(platformToken);
    }
}
