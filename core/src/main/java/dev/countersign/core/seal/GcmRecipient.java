package dev.countersign.core.seal;

import java.io.InputStream;
import java.io.OutputStream;
import org.bouncycastle.asn1.cms.GCMParameters;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.bouncycastle.cms.CMSAlgorithm;
import org.bouncycastle.cms.CMSException;
import org.bouncycastle.cms.RecipientOperator;
import org.bouncycastle.cms.bc.BcKEMRecipient;
import org.bouncycastle.crypto.engines.AESEngine;
import org.bouncycastle.crypto.io.CipherInputStream;
import org.bouncycastle.crypto.modes.GCMBlockCipher;
import org.bouncycastle.crypto.modes.GCMModeCipher;
import org.bouncycastle.crypto.params.AEADParameters;
import org.bouncycastle.crypto.params.KeyParameter;
import org.bouncycastle.operator.InputAEADDecryptor;

/**
 * Joins BouncyCastle's KEM recipient to its AES-GCM. Its ready-made one needs a JCA provider, which would outlive a
 * redeployed WAR, and which some JDKs refuse from a repackaged JAR.
 */
final class GcmRecipient extends BcKEMRecipient {
    GcmRecipient(KemKeyPair key) {
        super(key.parameters());
    }

    @Override
    public RecipientOperator getRecipientOperator(
            AlgorithmIdentifier keyAlgorithm, AlgorithmIdentifier contentAlgorithm, byte[] encryptedKey)
            throws CMSException {
        if (!contentAlgorithm.getAlgorithm().equals(CMSAlgorithm.AES256_GCM)) {
            throw new CMSException("The content is not encrypted with AES-256-GCM");
        }
        GCMParameters parameters = GCMParameters.getInstance(contentAlgorithm.getParameters());
        KeyParameter key = (KeyParameter) extractSecretKey(keyAlgorithm, contentAlgorithm, encryptedKey);
        GCMModeCipher cipher = GCMBlockCipher.newInstance(AESEngine.newInstance());
        cipher.init(false, new AEADParameters(key, parameters.getIcvLen() * Byte.SIZE, parameters.getNonce()));
        return new RecipientOperator(new Decryptor(contentAlgorithm, cipher));
    }

    private record Decryptor(AlgorithmIdentifier algorithm, GCMModeCipher cipher) implements InputAEADDecryptor {
        @Override
        public AlgorithmIdentifier getAlgorithmIdentifier() {
            return algorithm;
        }

        @Override
        public InputStream getInputStream(InputStream encrypted) {
            return new CipherInputStream(encrypted, cipher);
        }

        @Override
        public OutputStream getAADStream() {
            return new OutputStream() {
                @Override
                public void write(int next) {
                    cipher.processAADByte((byte) next);
                }

                @Override
                public void write(byte[] bytes, int offset, int length) {
                    cipher.processAADBytes(bytes, offset, length);
                }
            };
        }

        @Override
        public byte[] getMAC() {
            return cipher.getMac();
        }
    }
}
