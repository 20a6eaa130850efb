package dev.countersign.ejb.site;

import dev.countersign.core.ProblemException;
import dev.countersign.core.secret.MasterKey;
import dev.countersign.core.secret.Secret;
import dev.countersign.core.secret.SecretEncoding;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Encrypts and decrypts stored secrets under the master key, which is never in the database. */
@ApplicationScoped
public class Vault {
    private static final String SETTING = "MASTER_KEY";

    private volatile @Nullable MasterKey key;

    @Inject
    Home home;

    /** For a new database: the id of the configured key, or of one generated now. */
    String firstKeyId() {
        return parse(home.secret(SETTING, () -> SecretEncoding.BASE64.expose(Secret.random())))
                .id();
    }

    void unlock(String expectedId) {
        MasterKey given = home.secret(SETTING)
                .map(Vault::parse)
                .orElseThrow(() -> Settings.invalid(
                        SETTING,
                        "is not set and " + home.file(SETTING)
                                + " is missing, but this database has a master key. Bring it back."));
        if (!given.id().equals(expectedId)) {
            throw ProblemException.invalid(
                    Settings.variable(SETTING),
                    "The master key is wrong: the database was written under key " + expectedId + ", and this is key "
                            + given.id() + ". Set COUNTERSIGN_MASTER_KEY or the master-key file to the original.");
        }
        key = given;
    }

    /** The result opens only for the same {@code row}. */
    public byte[] encrypt(Secret secret, String row) {
        return key().encrypt(secret, row);
    }

    public Secret decrypt(byte[] stored, String row) {
        return key().decrypt(stored, row);
    }

    private MasterKey key() {
        return Objects.requireNonNull(key, "The vault is locked");
    }

    private static MasterKey parse(String text) {
        try {
            return new MasterKey(SecretEncoding.BASE64.decode(text));
        } catch (ProblemException e) {
            throw ProblemException.invalid(
                    Settings.variable(SETTING),
                    "The master key is wrong: it must be 32 bytes as base64. Check COUNTERSIGN_MASTER_KEY or the master-key file.");
        }
    }
}
