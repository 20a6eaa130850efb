package dev.countersign.core.seal;

import dev.countersign.core.secret.Secret;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.security.SecureRandom;
import java.util.Arrays;
import org.bouncycastle.crypto.generators.ECKeyPairGenerator;
import org.bouncycastle.crypto.params.ECKeyGenerationParameters;
import org.bouncycastle.crypto.params.ECPrivateKeyParameters;
import org.bouncycastle.crypto.params.ECPublicKeyParameters;
import org.bouncycastle.math.ec.FixedPointCombMultiplier;
import org.bouncycastle.util.BigIntegers;

/** A site's private keys: ML-KEM-768 to open what is sealed to it, and ECDSA P-256 to sign. */
public final class SiteKeys {
    private static final int SCALAR_LENGTH = 32;

    private final KemKeyPair kem;
    private final ECPrivateKeyParameters signing;
    private final SiteIdentity identity;

    private SiteKeys(String id, KemKeyPair kem, BigInteger scalar) {
        this.kem = kem;
        signing = new ECPrivateKeyParameters(scalar, SiteKey.P256);
        ECPublicKeyParameters point = new ECPublicKeyParameters(
                new FixedPointCombMultiplier().multiply(SiteKey.P256.getG(), scalar), SiteKey.P256);
        identity = new SiteIdentity(id, kem.publicKey(), new SiteKey(point));
    }

    public static SiteKeys generate(String id) {
        ECKeyPairGenerator generator = new ECKeyPairGenerator();
        generator.init(new ECKeyGenerationParameters(SiteKey.P256, new SecureRandom()));
        ECPrivateKeyParameters key =
                (ECPrivateKeyParameters) generator.generateKeyPair().getPrivate();
        return new SiteKeys(id, KemKeyPair.generate(), key.getD());
    }

    /** Reads what {@link #toSecret} wrote. */
    public static SiteKeys of(String id, Secret stored) {
        byte[] bytes = stored.exposeBytes();
        return new SiteKeys(
                id,
                new KemKeyPair(Secret.of(Arrays.copyOf(bytes, KemKeyPair.SEED_LENGTH))),
                new BigInteger(1, bytes, KemKeyPair.SEED_LENGTH, SCALAR_LENGTH));
    }

    /** Both private keys, for storing under the master key. */
    public Secret toSecret() {
        return Secret.of(ByteBuffer.allocate(KemKeyPair.SEED_LENGTH + SCALAR_LENGTH)
                .put(kem.seed().exposeBytes())
                .put(BigIntegers.asUnsignedByteArray(SCALAR_LENGTH, signing.getD()))
                .array());
    }

    public String id() {
        return identity.id();
    }

    public SiteIdentity identity() {
        return identity;
    }

    public KemKeyPair kem() {
        return kem;
    }

    /**
     * Signs a JWS with ES256 (RFC 7518, section 3.4). The signature is valid for no {@link SealedMessage}, nor the other
     * way round: CMS signs a DER set, whose first byte is 0x31, and a JWS starts with {@code ey}.
     */
    public byte[] signJws(String signingInput) {
        return SiteKey.es256(true, signing, signingInput).generateSignature();
    }

    ECPrivateKeyParameters signing() {
        return signing;
    }
}
