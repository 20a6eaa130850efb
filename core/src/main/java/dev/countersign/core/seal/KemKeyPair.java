package dev.countersign.core.seal;

import dev.countersign.core.Digests;
import dev.countersign.core.ProblemException;
import dev.countersign.core.node.KemKey;
import dev.countersign.core.secret.Secret;
import java.io.IOException;
import java.io.UncheckedIOException;
import org.bouncycastle.crypto.params.MLKEMParameters;
import org.bouncycastle.crypto.params.MLKEMPrivateKeyParameters;
import org.bouncycastle.crypto.util.SubjectPublicKeyInfoFactory;

/** An ML-KEM-768 private key, kept as the 64-byte seed of FIPS 203. */
public final class KemKeyPair {
    static final int SEED_LENGTH = 64;

    private final Secret seed;
    private final MLKEMPrivateKeyParameters key;
    private final KemKey publicKey;

    public KemKeyPair(Secret seed) {
        if (seed.length() != SEED_LENGTH) {
            throw ProblemException.invalid("kemSeed", "An ML-KEM-768 seed has " + SEED_LENGTH + " bytes.");
        }
        this.seed = seed;
        key = new MLKEMPrivateKeyParameters(MLKEMParameters.ml_kem_768, seed.exposeBytes());
        try {
            publicKey =
                    KemKey.ofDer(SubjectPublicKeyInfoFactory.createSubjectPublicKeyInfo(key.getPublicKeyParameters())
                            .getEncoded());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static KemKeyPair generate() {
        return new KemKeyPair(Secret.of(Digests.random(SEED_LENGTH)));
    }

    public Secret seed() {
        return seed;
    }

    public KemKey publicKey() {
        return publicKey;
    }

    MLKEMPrivateKeyParameters parameters() {
        return key;
    }
}
