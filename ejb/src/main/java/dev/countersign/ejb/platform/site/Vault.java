package dev.countersign.ejb.platform.site;

import dev.countersign.core.ProblemException;
import dev.countersign.core.Settings;
import dev.countersign.core.secret.MasterKey;
import dev.countersign.core.secret.Secret;
import dev.countersign.core.secret.SecretEncoding;
import dev.countersign.ejb.platform.config.HomeFolder;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Encrypts and decrypts stored secrets under the master key, which is never in the database. During a rotation it
 * holds two keys, and the database says which of them encrypts.
 */
@ApplicationScoped
public class Vault {
    private static final Logger LOG = Logger.getLogger(Vault.class.getName());
    private static final String SETTING = "MASTER_KEY";
    private static final String NEXT = "NEXT_MASTER_KEY";

    private final Map<String, MasterKey> held = new ConcurrentHashMap<>();
    /** By id, the keys that were read from a file in the home folder, which an operator may overwrite. */
    private final Map<String, Secret> fromFiles = new ConcurrentHashMap<>();

    private volatile @Nullable MasterKey key;
    private volatile @Nullable String notKept;

    @Inject
    HomeFolder home;

    /** For a command that runs without a server. */
    @SuppressWarnings("UnnecessaryAssignment")
    public static Vault of(HomeFolder home) {
        Vault vault = new Vault();
        vault.home = home;
        return vault;
    }

    /** For a new database: the id of the configured key, or of one generated now. */
    String firstKeyId() {
        return parse(SETTING, home.secret(SETTING, () -> SecretEncoding.BASE64.expose(Secret.random())))
                .id();
    }

    /** The configured key with this id. If there is none, the error says that {@code what} needs it. */
    public MasterKey require(String id, String what) {
        MasterKey known = held.get(id);
        if (known != null) {
            return known;
        }
        Optional<MasterKey> given = read(SETTING);
        return Stream.of(given, offered(), read(copyOf(id)))
                .flatMap(Optional::stream)
                .filter(candidate -> candidate.id().equals(id))
                .findFirst()
                .orElseThrow(() -> given.map(wrong -> ProblemException.invalid(
                                Settings.variable(SETTING),
                                "The master key is wrong: " + what + " was written under key " + id
                                        + ", and this is key " + wrong.id()
                                        + ". Set COUNTERSIGN_MASTER_KEY or the master-key file to that key."))
                        .orElseGet(() -> Settings.invalid(
                                SETTING,
                                "is not set and " + home.file(SETTING) + " is missing, but " + what
                                        + " has a master key. Bring it back.")));
    }

    /** The key that the operator has configured for a rotation. Its file is read anew at each call. */
    public Optional<String> nextKeyId() {
        return read(NEXT).map(MasterKey::id);
    }

    /** As {@link #nextKeyId}, but a malformed key counts as none. {@link #problem} reports it. */
    public Optional<String> offeredKeyId() {
        return offered().map(MasterKey::id);
    }

    /** What an operator must do about this instance's keys. */
    public Optional<String> problem() {
        try {
            read(NEXT);
            return Optional.ofNullable(notKept);
        } catch (ProblemException malformed) {
            return Optional.of((notKept == null ? "" : notKept + " ") + malformed.getMessage());
        }
    }

    /**
     * Makes the key that the site has committed to independent of {@code next-master-key}, so that offering another
     * loses nothing. It becomes {@code master-key}, and the key that was there is kept as {@code master-key-ID}.
     */
    public synchronized void keep(String id) {
        try {
            require(id, "this database");
            Secret secret = fromFiles.get(id);
            if (secret != null && !isConfigured(id)) {
                store(id, secret);
            }
            if (secret != null && !home.isSet(NEXT) && offeredKeyId().equals(Optional.of(id))) {
                Files.deleteIfExists(home.file(NEXT));
            }
        } catch (ProblemException | IOException e) {
            LOG.log(Level.FINE, "The master key's files cannot be changed", e);
        }
        notKept = isConfigured(id) ? null : stepLeft(id);
    }

    private void store(String id, Secret secret) {
        // A setting, or a link to a mounted secret, is not ours to change.
        if (home.isSet(SETTING) || Files.isSymbolicLink(home.file(SETTING))) {
            if (read(copyOf(id)).filter(copy -> copy.id().equals(id)).isEmpty()) {
                home.replace(home.file(copyOf(id)), SecretEncoding.BASE64.expose(secret));
            }
            return;
        }
        home.secret(SETTING)
                .ifPresent(old ->
                        home.replace(home.file(copyOf(parse(SETTING, old).id())), old));
        home.replace(home.file(SETTING), SecretEncoding.BASE64.expose(secret));
    }

    private boolean isConfigured(String id) {
        try {
            return read(SETTING).filter(given -> given.id().equals(id)).isPresent();
        } catch (ProblemException malformed) {
            return false;
        }
    }

    private static String stepLeft(String id) {
        return "Master key " + id + " is in use, but is not the one in COUNTERSIGN_MASTER_KEY or the master-key file."
                + " Put it there before you offer another next key, and keep the old one for the old backups.";
    }

    /** The name under which a key that is not {@code master-key} is kept. */
    private static String copyOf(String id) {
        return SETTING + "_" + id;
    }

    private Optional<MasterKey> offered() {
        try {
            return read(NEXT);
        } catch (ProblemException malformed) {
            return Optional.empty();
        }
    }

    /** Encrypts under the site's key from now on. A writer calls it with the row locked, so it misses no rotation. */
    public void follow(SiteState site) {
        key = require(site.masterKeyId(), "this database");
    }

    /** The result opens only for the same {@code row}. */
    public byte[] encrypt(Secret secret, String row) {
        return key().encrypt(secret, row);
    }

    public Secret decrypt(byte[] stored, String row) {
        return held.getOrDefault(MasterKey.idOf(stored), key()).decrypt(stored, row);
    }

    private MasterKey key() {
        return Objects.requireNonNull(key, "The vault is locked");
    }

    private Optional<MasterKey> read(String setting) {
        return home.secret(setting).map(text -> {
            MasterKey found = parse(setting, text);
            held.putIfAbsent(found.id(), found);
            if (!home.isSet(setting)) {
                fromFiles.putIfAbsent(found.id(), SecretEncoding.BASE64.decode(text));
            }
            return found;
        });
    }

    private MasterKey parse(String setting, String text) {
        try {
            return new MasterKey(SecretEncoding.BASE64.decode(text));
        } catch (ProblemException e) {
            throw ProblemException.invalid(
                    Settings.variable(setting),
                    "The " + (setting.equals(NEXT) ? "next " : "")
                            + "master key is wrong: it must be 32 bytes as base64. Check " + Settings.variable(setting)
                            + " or the " + home.file(setting).getFileName() + " file.");
        }
    }
}
