package dev.countersign.core.scheme;

import dev.countersign.core.secret.Secret;
import java.security.InvalidKeyException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** HMAC-SHA256 from the platform. */
public final class Hmac {
    static final int LENGTH = 32;

    private static final String ALGORITHM = "HmacSHA256";
    // Looking the algorithm up costs more than using it.
    private static final ThreadLocal<Mac> MAC = ThreadLocal.withInitial(Hmac::newMac);

    private Hmac() {}

    public static byte[] of(Secret secret, byte[] message) {
        Mac mac = MAC.get();
        try {
            // HMAC pads its key with zeros, so one zero stands for the empty key that the platform refuses.
            mac.init(new SecretKeySpec(secret.length() == 0 ? new byte[1] : secret.exposeBytes(), ALGORITHM));
        } catch (InvalidKeyException e) {
            throw new IllegalStateException("HMAC takes any key", e);
        }
        return mac.doFinal(message);
    }

    /** Compares in constant time. */
    public static boolean verifies(Secret secret, byte[] message, byte[] signature) {
        return signature.length == LENGTH && MessageDigest.isEqual(of(secret, message), signature);
    }

    private static Mac newMac() {
        try {
            return Mac.getInstance(ALGORITHM);
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("Every JDK has HMAC-SHA256", e);
        }
    }
}
