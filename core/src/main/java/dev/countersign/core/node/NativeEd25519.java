package dev.countersign.core.node;

import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.Provider;
import java.security.PublicKey;
import java.security.Signature;
import java.security.spec.X509EncodedKeySpec;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * Ed25519 from the Amazon Corretto Crypto Provider, if the application brings it and its library loads on this
 * platform. It is never installed in the JVM's list of providers.
 */
final class NativeEd25519 {
    private static final String PACKAGE = "com.amazon.corretto.crypto.provider.";
    private static final String ALGORITHM = "Ed25519";

    static final @Nullable NativeEd25519 LOADED = load();

    private final Provider provider;

    private NativeEd25519(Provider provider) {
        this.provider = provider;
    }

    private static @Nullable NativeEd25519 load() {
        // Without its key factory, the provider would parse the key again for each signature.
        System.getProperties().putIfAbsent(PACKAGE + "registerEdKeyFactory", "true");
        try {
            Provider provider = Class.forName(PACKAGE + "AmazonCorrettoCryptoProvider")
                    .asSubclass(Provider.class)
                    .getConstructor()
                    .newInstance();
            // These fail if the library did not load, or did not pass its self-tests.
            KeyFactory.getInstance(ALGORITHM, provider);
            Signature.getInstance(ALGORITHM, provider);
            return new NativeEd25519(provider);
        } catch (ReflectiveOperationException | GeneralSecurityException | RuntimeException | LinkageError e) {
            Logger.getLogger(NativeEd25519.class.getName()).log(Level.FINE, "Ed25519 is verified in Java", e);
            return null;
        }
    }

    PublicKey key(byte[] bytes) throws GeneralSecurityException {
        byte[] encoded = ByteBuffer.allocate(PublicKeyText.SPKI_PREFIX.length + bytes.length)
                .put(PublicKeyText.SPKI_PREFIX)
                .put(bytes)
                .array();
        return KeyFactory.getInstance(ALGORITHM, provider).generatePublic(new X509EncodedKeySpec(encoded));
    }

    boolean verifies(PublicKey key, byte[] message, byte[] signature) throws GeneralSecurityException {
        Signature check = Signature.getInstance(ALGORITHM, provider);
        check.initVerify(key);
        check.update(message);
        return check.verify(signature);
    }
}
