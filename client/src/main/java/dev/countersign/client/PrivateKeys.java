package dev.countersign.client;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import dev.countersign.core.node.SigningKey;
import dev.countersign.core.seal.KemKeyPair;
import dev.countersign.core.secret.Secret;
import dev.countersign.core.secret.SecretEncoding;

/** A node's two private keys. */
record PrivateKeys(SigningKey signing, KemKeyPair kem) {
    /** As they are written to the folder. */
    record Stored(Secret signingKey, Secret kemSeed) {}

    static PrivateKeys with(SigningKey signing) {
        return new PrivateKeys(signing, KemKeyPair.generate());
    }

    @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
    static PrivateKeys of(Stored stored) {
        return new PrivateKeys(
                SigningKey.parse(SecretEncoding.TEXT.expose(stored.signingKey())), new KemKeyPair(stored.kemSeed()));
    }

    @JsonValue
    Stored stored() {
        return new Stored(Secret.ofText(signing.exposePem()), kem.seed());
    }
}
