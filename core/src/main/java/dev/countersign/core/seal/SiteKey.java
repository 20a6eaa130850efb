package dev.countersign.core.seal;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import dev.countersign.core.ProblemException;
import dev.countersign.core.Text;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import org.bouncycastle.asn1.sec.SECObjectIdentifiers;
import org.bouncycastle.asn1.x509.SubjectPublicKeyInfo;
import org.bouncycastle.crypto.digests.SHA256Digest;
import org.bouncycastle.crypto.params.ECKeyParameters;
import org.bouncycastle.crypto.params.ECNamedDomainParameters;
import org.bouncycastle.crypto.params.ECPublicKeyParameters;
import org.bouncycastle.crypto.signers.DSADigestSigner;
import org.bouncycastle.crypto.signers.ECDSASigner;
import org.bouncycastle.crypto.signers.PlainDSAEncoding;
import org.bouncycastle.crypto.util.PublicKeyFactory;
import org.bouncycastle.crypto.util.SubjectPublicKeyInfoFactory;
import org.jspecify.annotations.Nullable;

/** The ECDSA P-256 public key that a site signs with, written as the base64url of its SubjectPublicKeyInfo. */
public final class SiteKey {
    static final ECNamedDomainParameters P256 = ECNamedDomainParameters.lookup(SECObjectIdentifiers.secp256r1);

    private final ECPublicKeyParameters key;
    private final String text;

    SiteKey(ECPublicKeyParameters key) {
        this.key = key;
        try {
            text = Base64.getUrlEncoder()
                    .withoutPadding()
                    .encodeToString(SubjectPublicKeyInfoFactory.createSubjectPublicKeyInfo(key)
                            .getEncoded());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
    public static SiteKey parse(String text) {
        try {
            SubjectPublicKeyInfo info =
                    SubjectPublicKeyInfo.getInstance(Base64.getUrlDecoder().decode(Text.clean(text)));
            if (P256.getName().equals(info.getAlgorithm().getParameters())) {
                return new SiteKey((ECPublicKeyParameters) PublicKeyFactory.createKey(info));
            }
        } catch (IOException | RuntimeException e) {
            throw notAKey();
        }
        throw notAKey();
    }

    /** Checks what {@link SiteKeys#signJws} made. */
    public boolean verifiesJws(String signingInput, byte[] signature) {
        return es256(false, key, signingInput).verifySignature(signature);
    }

    static DSADigestSigner es256(boolean signs, ECKeyParameters key, String signingInput) {
        if (!signingInput.startsWith("ey")) {
            throw new IllegalArgumentException("This is not the signing input of a JWS");
        }
        DSADigestSigner signer = new DSADigestSigner(new ECDSASigner(), new SHA256Digest(), PlainDSAEncoding.INSTANCE);
        signer.init(signs, key);
        byte[] bytes = signingInput.getBytes(StandardCharsets.US_ASCII);
        signer.update(bytes, 0, bytes.length);
        return signer;
    }

    ECPublicKeyParameters parameters() {
        return key;
    }

    private static ProblemException notAKey() {
        return ProblemException.invalid(
                "signingKey", "Give an ECDSA P-256 public key: its SubjectPublicKeyInfo as base64url.");
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof SiteKey that && text.equals(that.text);
    }

    @Override
    public int hashCode() {
        return text.hashCode();
    }

    @JsonValue
    @Override
    public String toString() {
        return text;
    }
}
