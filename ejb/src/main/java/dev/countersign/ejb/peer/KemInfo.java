package dev.countersign.ejb.peer;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.countersign.core.Names;
import dev.countersign.core.ProblemException;
import dev.countersign.core.node.KemKey;
import dev.countersign.core.seal.KemEncryption;
import dev.countersign.core.seal.SiteIdentity;
import dev.countersign.core.seal.SiteKey;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A site's id and public keys, under the names that they have on the wire. It may be incomplete until it is checked. */
public record KemInfo(
        @JsonProperty(ID) @Nullable String id,
        @JsonProperty(KEM_KEY) @Nullable String kemKey,
        @JsonProperty(SIGNING_KEY) @Nullable String signingKey) {
    static final String ID = "node_id";
    static final String KEM_KEY = "kem_public_key_der";
    static final String SIGNING_KEY = "gossip_signing_pub_key_der";

    public static KemInfo of(SiteIdentity site) {
        return new KemInfo(
                site.id(), site.kemKey().toString(), site.signingKey().toString());
    }

    public SiteIdentity identity() {
        return new SiteIdentity(
                field(ID, id, text -> Names.nodeId(ID, text)),
                field(KEM_KEY, kemKey, text -> KemEncryption.requireUsable(KemKey.parse(text))),
                field(SIGNING_KEY, signingKey, SiteKey::parse));
    }

    private static <T> T field(String name, @Nullable String text, Function<String, T> parser) {
        if (text == null) {
            throw ProblemException.invalid(name, name + " is missing. The site's /api/gossip/kem-info has it.");
        }
        try {
            return parser.apply(text);
        } catch (ProblemException e) {
            throw ProblemException.invalid(name, e.getMessage());
        }
    }
}
