package dev.countersign.core.node;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import dev.countersign.core.ProblemException;
import dev.countersign.core.Text;
import java.util.Arrays;
import java.util.Base64;
import org.bouncycastle.asn1.nist.NISTObjectIdentifiers;
import org.bouncycastle.asn1.x509.SubjectPublicKeyInfo;
import org.jspecify.annotations.Nullable;

/** An ML-KEM-768 public key, written as the base64url of its SubjectPublicKeyInfo. */
public final class KemKey {
    private static final int KEY_LENGTH = 1184;

    private final byte[] der;

    private KemKey(byte[] der) {
        this.der = der;
    }

    public static KemKey ofDer(byte[] der) {
        try {
            SubjectPublicKeyInfo info = SubjectPublicKeyInfo.getInstance(der);
            if (info.getAlgorithm().getAlgorithm().equals(NISTObjectIdentifiers.id_alg_ml_kem_768)
                    && info.getPublicKeyData().getOctets().length == KEY_LENGTH) {
                return new KemKey(der.clone());
            }
        } catch (RuntimeException e) {
            // BouncyCastle reports broken DER with several unchecked types.
            throw notAKey();
        }
        throw notAKey();
    }

    @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
    public static KemKey parse(String text) {
        try {
            return ofDer(Base64.getUrlDecoder().decode(Text.clean(text)));
        } catch (IllegalArgumentException e) {
            throw notAKey();
        }
    }

    public byte[] der() {
        return der.clone();
    }

    private static ProblemException notAKey() {
        return ProblemException.invalid(
                "kemKey", "Give an ML-KEM-768 public key: its SubjectPublicKeyInfo as base64url.");
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof KemKey that && Arrays.equals(der, that.der);
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(der);
    }

    @JsonValue
    @Override
    public String toString() {
        return Base64.getUrlEncoder().withoutPadding().encodeToString(der);
    }
}
