package dev.countersign.ejb.platform.config;

import dev.countersign.core.ProblemException;
import dev.countersign.core.Settings;
import dev.countersign.core.Text;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Supplier;

/** The home folder, and the secrets that are generated into it when no setting gives them. */
@ApplicationScoped
public class HomeFolder {
    private static final boolean POSIX =
            FileSystems.getDefault().supportedFileAttributeViews().contains("posix");

    @Inject
    Settings settings;

    /** For a command that runs without a server. */
    @SuppressWarnings("UnnecessaryAssignment")
    public static HomeFolder of(Settings settings) {
        HomeFolder home = new HomeFolder();
        home.settings = settings;
        return home;
    }

    public Path folder() {
        Path folder = Path.of(settings.text("HOME").orElse(".countersign")).toAbsolutePath();
        try {
            return Files.isDirectory(folder) ? folder : Files.createDirectories(folder, mode("rwx------"));
        } catch (IOException e) {
            throw unwritable(folder);
        }
    }

    /** The secret from its setting, or else from its file here: {@code ADMIN_TOKEN} is in {@code admin-token}. */
    public Optional<String> secret(String setting) {
        return settings.secret(setting).or(() -> read(file(setting)));
    }

    /** As {@link #secret(String)}, writing a new one on first use. */
    public String secret(String setting, Supplier<String> generator) {
        return secret(setting).orElseGet(() -> create(file(setting), generator.get()));
    }

    /** Writes a secret's file, whole or not at all, in place of any that is there. */
    public void replace(Path file, String value) {
        try {
            Path draft = Files.createTempFile(folder(), ".new-", "", mode("rw-------"));
            try {
                Files.writeString(draft, value + "\n", StandardOpenOption.WRITE, StandardOpenOption.SYNC);
                Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
            } finally {
                Files.deleteIfExists(draft);
            }
        } catch (IOException e) {
            throw unwritable(folder());
        }
    }

    /** Whether a setting gives the secret, so that its file here is not read. */
    public boolean isSet(String setting) {
        return settings.secret(setting).isPresent();
    }

    public Path file(String setting) {
        return folder().resolve(setting.toLowerCase(Locale.ROOT).replace('_', '-'));
    }

    private static Optional<String> read(Path file) {
        try {
            return Optional.of(Text.ofFile(Files.readAllBytes(file)));
        } catch (NoSuchFileException e) {
            return Optional.empty();
        } catch (IOException e) {
            throw Settings.invalid("HOME", "holds " + file + ", which cannot be read. Check its owner and mode.");
        }
    }

    /** The file appears whole or not at all, and of two instances that race the first wins. */
    private String create(Path file, String value) {
        try {
            Path draft = Files.createTempFile(folder(), ".new-", "", mode("rw-------"));
            try {
                Files.writeString(draft, value + "\n", StandardOpenOption.WRITE, StandardOpenOption.SYNC);
                Files.createLink(file, draft);
            } catch (FileAlreadyExistsException lostTheRace) {
                return read(file).orElseThrow();
            } finally {
                Files.delete(draft);
            }
            return value;
        } catch (IOException e) {
            throw unwritable(folder());
        }
    }

    private static FileAttribute<?>[] mode(String permissions) {
        return POSIX
                ? new FileAttribute<?>[] {
                    PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString(permissions))
                }
                : new FileAttribute<?>[0];
    }

    private static ProblemException unwritable(Path folder) {
        return Settings.invalid(
                "HOME", "is " + folder + ", which cannot be written. Choose another folder, or change its owner.");
    }
}
