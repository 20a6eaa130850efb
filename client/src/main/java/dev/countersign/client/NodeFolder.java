package dev.countersign.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.core.Digests;
import dev.countersign.core.ProblemException;
import dev.countersign.core.heartbeat.ViewDownload;
import dev.countersign.core.heartbeat.ViewUpdate;
import dev.countersign.core.json.Json;
import dev.countersign.core.node.SigningKey;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * A node's files. Anyone may read them at any time; whoever changes them holds the {@link #locked lock}.
 *
 * <ul>
 *   <li>{@code node.json}: its {@link Membership}
 *   <li>{@code view.json} and {@code view-*.jsonl}: its view of trust, secrets included
 *   <li>{@code confirmed.json}: when the site last confirmed that view
 *   <li>{@code next-*.json}: keys that are announced, or that the site may have pinned in a call whose reply has not arrived
 *   <li>{@code running-*}: a {@link RunningMark} for each process of a replica
 * </ul>
 */
final class NodeFolder {
    /** It names the view too, or a view restored from a backup would count as fresh. */
    record Confirmation(String view, Instant time) {
        Confirmation {
            Objects.requireNonNull(view);
            Objects.requireNonNull(time);
        }
    }

    record Format(int format) {}

    private final Path path;
    private final WatchedFile<Membership> membership;
    private final ViewFiles view;
    private final WatchedFile<Confirmation> confirmation;

    NodeFolder(Path path) {
        this.path = path;
        membership = new WatchedFile<>(path.resolve("node.json"), this::parseMembership);
        view = new ViewFiles(path);
        confirmation =
                new WatchedFile<>(path.resolve("confirmed.json"), bytes -> unlessDamaged(bytes, Confirmation.class));
    }

    void create() {
        try {
            if (!Files.isDirectory(path)) {
                Files.createDirectories(path, PrivateFiles.mode(path, "rwx------"));
            }
        } catch (IOException e) {
            throw PrivateFiles.unwritable(path, e);
        }
    }

    <T> T locked(Supplier<T> work) {
        return FolderLock.holding(path, work);
    }

    RunningMark markRunning() {
        return locked(() -> RunningMark.in(path));
    }

    Optional<Membership> findMembership() {
        return membership.get();
    }

    Membership membership() {
        return findMembership()
                .orElseThrow(() -> ProblemException.invalid(
                        "dir", "No node has joined in " + path + ". Check the path, or run countersign join first."));
    }

    /** Switches to keys that the site accepts. No other attempt can succeed after that. */
    void adopt(Membership next, Instant now) {
        boolean sameKey = findMembership()
                .filter(old -> old.keys()
                        .signing()
                        .publicKey()
                        .equals(next.keys().signing().publicKey()))
                .isPresent();
        membership.write(next.withKeysSince(sameKey ? keysSince() : now));
        try (DirectoryStream<Path> leftovers = Files.newDirectoryStream(path, "next-*.json")) {
            for (Path file : leftovers) {
                Files.deleteIfExists(file);
            }
        } catch (IOException e) {
            throw PrivateFiles.unwritable(path, e);
        }
    }

    /** The first release recorded no time, but wrote the file only when it joined or changed its keys. */
    Instant keysSince() {
        Instant recorded = membership().keysSince();
        Path file = path.resolve("node.json");
        try {
            return recorded != null ? recorded : Files.getLastModifiedTime(file).toInstant();
        } catch (IOException e) {
            throw WatchedFile.unreadable(file, e);
        }
    }

    Optional<PrivateKeys> findNextKeys(String attempt) {
        return nextKeysFile(attempt).get();
    }

    /** The keys of an attempt: the same on every try, and on the disk before the site is sent them. */
    PrivateKeys nextKeys(String attempt, Supplier<SigningKey> signingKey) {
        return findNextKeys(attempt).orElseGet(() -> {
            PrivateKeys keys = PrivateKeys.with(signingKey.get());
            nextKeysFile(attempt).write(keys);
            return keys;
        });
    }

    ViewFiles.View view() {
        return view.view();
    }

    NodeState state() {
        ViewFiles.View current = view();
        Instant confirmed = confirmation
                .get()
                .filter(last -> last.view().equals(current.digest()))
                .map(Confirmation::time)
                .orElse(current.fetched());
        return new NodeState(current.standing(), current.trust(), confirmed);
    }

    /** Stores the site's answer to a call that was made at {@code asked}. */
    void store(ViewDownload download, Instant asked) {
        ViewUpdate update = download.result();
        ViewUpdate known = view().about();
        // The revision goes back only when the site has been restored from a backup.
        if (update.whole() || !update.view().equals(known.view()) || update.revision() < known.revision()) {
            view.store(update, download.trust(), asked);
        }
        confirmation.writeUnsynced(new Confirmation(update.view(), asked));
    }

    @Override
    public String toString() {
        return path.toString();
    }

    private WatchedFile<PrivateKeys> nextKeysFile(String attempt) {
        String name = Digests.sha256Hex(attempt.getBytes(UTF_8)).substring(0, 16);
        return new WatchedFile<>(
                path.resolve("next-" + name + ".json"), bytes -> unlessDamaged(bytes, PrivateKeys.class));
    }

    private Optional<Membership> parseMembership(byte[] bytes) {
        int format = unlessDamaged(bytes, Format.class).map(Format::format).orElse(0);
        if (format > Membership.REPLICA_FORMAT) {
            throw ProblemException.invalid(
                    "dir", path + " has format " + format + ", which a later release wrote. Upgrade this program.");
        }
        return Optional.of(unlessDamaged(bytes, Membership.class)
                .orElseThrow(() -> ProblemException.invalid(
                        "dir",
                        path.resolve("node.json")
                                + " is damaged. Restore it, or delete it and join with a new ticket.")));
    }

    /** A damaged view or time counts as none: nothing is trusted on it, and the next heartbeat replaces it. */
    static <T> Optional<T> unlessDamaged(byte[] bytes, Class<T> type) {
        try {
            return Optional.of(Json.LENIENT.read(bytes, type));
        } catch (ProblemException damaged) {
            return Optional.empty();
        }
    }
}
