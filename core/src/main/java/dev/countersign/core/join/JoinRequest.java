package dev.countersign.core.join;

import dev.countersign.core.Names;
import dev.countersign.core.ProblemException;
import dev.countersign.core.call.NodeCall;
import dev.countersign.core.json.Json;
import dev.countersign.core.node.KemKey;
import dev.countersign.core.node.NodeKey;
import dev.countersign.core.seal.KemEncryption;
import dev.countersign.core.seal.SiteIdentity;
import dev.countersign.core.seal.SiteKeys;
import dev.countersign.core.secret.Secret;
import dev.countersign.core.secret.SecretEncoding;
import java.util.Map;
import java.util.Objects;

/**
 * What a joining node seals to the site.
 *
 * @param credential the text of its ticket, or a token made with the cluster key
 */
public record JoinRequest(String node, NodeKey publicKey, KemKey kemKey, Secret credential) {
    public static final String BY_TICKET = "join";
    public static final String BY_CLUSTER_KEY = "join-cluster";
    public static final String TOKEN_HEADER = "X-Join-Token";

    public JoinRequest {
        Names.nodeId("node", node);
        Objects.requireNonNull(publicKey);
        Objects.requireNonNull(kemKey);
        Objects.requireNonNull(credential);
    }

    /** The payload of the call. */
    public byte[] sealTo(SiteIdentity site) {
        return KemEncryption.encrypt(Json.EXPOSING_SECRETS.bytes(this), Map.of(site.id(), site.kemKey()));
    }

    public static JoinRequest open(NodeCall call, SiteKeys site) {
        JoinRequest request = Json.LENIENT.read(
                KemEncryption.decrypt(call.letter().payload(), site.id(), site.kem()), JoinRequest.class);
        if (!request.node().equals(call.node()) || !request.publicKey().equals(call.key())) {
            throw new ProblemException(
                    ProblemException.Kind.UNAUTHENTICATED, "The join is not signed by the key that it asks to pin.");
        }
        KemEncryption.requireUsable(request.kemKey());
        return request;
    }

    public String exposeCredential() {
        return SecretEncoding.TEXT.expose(credential);
    }
}
