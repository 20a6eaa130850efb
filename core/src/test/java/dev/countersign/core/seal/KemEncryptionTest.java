package dev.countersign.core.seal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.core.Digests;
import java.security.SecureRandom;
import java.util.Arrays;
import javax.crypto.Cipher;
import javax.crypto.spec.SecretKeySpec;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1Integer;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.DEROctetString;
import org.bouncycastle.asn1.DERSequence;
import org.bouncycastle.asn1.DERSet;
import org.bouncycastle.asn1.DERTaggedObject;
import org.bouncycastle.crypto.SecretWithEncapsulation;
import org.bouncycastle.crypto.digests.SHA256Digest;
import org.bouncycastle.crypto.digests.SHA512Digest;
import org.bouncycastle.crypto.engines.AESEngine;
import org.bouncycastle.crypto.generators.HKDFBytesGenerator;
import org.bouncycastle.crypto.kems.MLKEMGenerator;
import org.bouncycastle.crypto.modes.GCMBlockCipher;
import org.bouncycastle.crypto.modes.GCMModeCipher;
import org.bouncycastle.crypto.params.AEADParameters;
import org.bouncycastle.crypto.params.HKDFParameters;
import org.bouncycastle.crypto.params.KeyParameter;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Messages that are put together field by field from RFC 9629, 5083 and 5084, without a CMS library. */
class KemEncryptionTest {
    private static final String NIST = "2.16.840.1.101.3.4.";
    private static final String SMIME = "1.2.840.113549.1.9.16.";
    private static final KemKeyPair KEY = KemKeyPair.generate();
    private static final byte[] CONTENT = "confidential".getBytes(UTF_8);

    @ParameterizedTest
    @ValueSource(ints = {12, 16})
    void aMessageAsTheRfcsDescribeItOpens(int tagLength) throws Exception {
        assertThat(KemEncryption.decrypt(message("4.2", 256, "1.45", 32, 32, tagLength), "alice", KEY))
                .isEqualTo(CONTENT);
    }

    @ParameterizedTest(name = "{0}")
    @CsvSource({
        "names ML-KEM-512,              4.1, 256, 1.45, 32, 32, 16",
        "derives with SHA-512,          4.2, 512, 1.45, 32, 32, 16",
        "wraps with AES-128,            4.2, 256, 1.5,  16, 32, 16",
        "has a kekLength not the wrap's, 4.2, 256, 1.45, 16, 32, 16",
        "has a content key of 128 bits, 4.2, 256, 1.45, 32, 16, 16",
        "has a tag of 32 bits,          4.2, 256, 1.45, 32, 32, 4"
    })
    void anyOtherAlgorithmOrLengthIsRefused(
            String fault, String kem, int hash, String wrap, int kekLength, int keyLength, int tagLength)
            throws Exception {
        byte[] message = message(kem, hash, wrap, kekLength, keyLength, tagLength);

        assertThatThrownBy(() -> KemEncryption.decrypt(message, "alice", KEY)).hasMessageContaining("not sealed to");
    }

    private static byte[] message(String kem, int hash, String wrap, int kekLength, int keyLength, int tagLength)
            throws Exception {
        byte[] key = Digests.random(keyLength);
        byte[] nonce = Digests.random(12);
        GCMModeCipher gcm = GCMBlockCipher.newInstance(AESEngine.newInstance());
        gcm.init(true, new AEADParameters(new KeyParameter(key), tagLength * 8, nonce));
        byte[] sealed = new byte[CONTENT.length + tagLength];
        gcm.doFinal(sealed, gcm.processBytes(CONTENT, 0, CONTENT.length, sealed, 0));

        DERSequence recipient = sequence(oid(SMIME + "13.3"), recipient(kem, hash, wrap, kekLength, key));
        return sequence(
                        new ASN1Integer(0),
                        new DERSet(new DERTaggedObject(false, 4, recipient)),
                        sequence(
                                oid("1.2.840.113549.1.7.1"),
                                sequence(
                                        oid(NIST + "1.46"),
                                        sequence(new DEROctetString(nonce), new ASN1Integer(tagLength))),
                                implicit(Arrays.copyOf(sealed, CONTENT.length))),
                        new DEROctetString(Arrays.copyOfRange(sealed, CONTENT.length, sealed.length)))
                .getEncoded();
    }

    private static DERSequence recipient(String kem, int hash, String wrap, int kekLength, byte[] key)
            throws Exception {
        SecretWithEncapsulation shared = new MLKEMGenerator(new SecureRandom())
                .generateEncapsulated(KEY.parameters().getPublicKeyParameters());
        byte[] info =
                sequence(sequence(oid(NIST + wrap)), new ASN1Integer(kekLength)).getEncoded();
        byte[] kek = new byte[kekLength];
        HKDFBytesGenerator hkdf = new HKDFBytesGenerator(hash == 256 ? new SHA256Digest() : new SHA512Digest());
        hkdf.init(new HKDFParameters(shared.getSecret(), null, info));
        hkdf.generateBytes(kek, 0, kekLength);
        Cipher wrapping = Cipher.getInstance("AESWrap");
        wrapping.init(Cipher.WRAP_MODE, new SecretKeySpec(kek, "AES"));

        return sequence(
                new ASN1Integer(0),
                implicit("alice".getBytes(UTF_8)),
                sequence(oid(NIST + kem)),
                new DEROctetString(shared.getEncapsulation()),
                sequence(oid(SMIME + (hash == 256 ? "3.28" : "3.30"))),
                new ASN1Integer(kekLength),
                sequence(oid(NIST + wrap)),
                new DEROctetString(wrapping.wrap(new SecretKeySpec(key, "AES"))));
    }

    private static DERSequence sequence(ASN1Encodable... members) {
        return new DERSequence(members);
    }

    private static ASN1ObjectIdentifier oid(String dotted) {
        return new ASN1ObjectIdentifier(dotted);
    }

    private static DERTaggedObject implicit(byte[] bytes) {
        return new DERTaggedObject(false, 0, new DEROctetString(bytes));
    }
}
