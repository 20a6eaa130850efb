package dev.countersign.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.core.Capabilities;
import dev.countersign.core.heartbeat.Standing;
import dev.countersign.core.heartbeat.ViewUpdate;
import dev.countersign.core.json.Json;
import dev.countersign.core.policy.Policy;
import dev.countersign.core.policy.PolicyCompatibility;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.core.trust.TrustSnapshot;
import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Stores a node's view on disk. {@code view.json} holds a whole view, in the form that the first release reads. A large
 * view also names a journal, to which each change is appended as one line, so that storing a change and reading it in
 * another process cost in proportion to the change. Anyone may read at any time; whoever stores holds the folder's
 * lock.
 */
final class ViewFiles {
    /** A view with fewer nodes is written whole each time. */
    static final int JOURNAL_FROM = 200;

    /**
     * The stored view.
     *
     * @param about its standing, digest and position, without changes
     */
    record View(ViewUpdate about, TrustSnapshot trust, Instant fetched) {
        static final View NONE = new View(ViewUpdate.NOTHING, TrustSnapshot.EMPTY, Instant.EPOCH);

        static View of(ViewUpdate update, TrustSnapshot trust, Instant fetched) {
            return new View(update.with(true, List.of()), trust, fetched);
        }

        Standing standing() {
            return about.standing();
        }

        String digest() {
            return about.view();
        }
    }

    /**
     * The content of {@code view.json}.
     *
     * @param whole all that a program of the first release reads, so it has substitutes for restricted policies
     * @param fullPolicies the policies that {@code whole} holds in another form
     * @param laterEntries the entries of kinds that the first release cannot parse
     */
    record StoredView(
            ViewUpdate whole,
            Instant fetched,
            @Nullable UUID journal,
            @Nullable Set<Policy> fullPolicies,
            @Nullable List<TrustChange> laterEntries) {
        StoredView {
            Objects.requireNonNull(whole);
            Objects.requireNonNull(fetched);
        }

        View view() {
            TrustSnapshot trust = whole.applyTo(TrustSnapshot.EMPTY);
            if (fullPolicies != null) {
                trust = trust.with(fullPolicies.stream().map(TrustChange::put).toList());
            }
            return View.of(whole, laterEntries == null ? trust : trust.with(laterEntries), fetched);
        }
    }

    /** One line of the journal. */
    record Line(ViewUpdate update, Instant fetched) {
        Line {
            Objects.requireNonNull(update);
            Objects.requireNonNull(fetched);
        }
    }

    /** {@code view.json} as it was read. */
    private record Base(View view, @Nullable UUID journal, long bytes) {}

    /** A base with the first {@code offset} bytes of its journal applied. */
    private record Replayed(Base base, long offset, View view) {}

    private final Path folder;
    private final WatchedFile<Base> base;
    private volatile @Nullable Replayed last;

    ViewFiles(Path folder) {
        this.folder = folder;
        base = new WatchedFile<>(
                folder.resolve("view.json"),
                bytes -> NodeFolder.unlessDamaged(bytes, StoredView.class)
                        .map(stored -> new Base(stored.view(), stored.journal(), bytes.length)));
    }

    View view() {
        return read().map(Replayed::view).orElse(View.NONE);
    }

    /** Stores an update to the {@link #view}, which results in {@code trust}. It is on the disk when this returns. */
    synchronized void store(ViewUpdate update, TrustSnapshot trust, Instant fetched) {
        View next = View.of(update, trust, fetched);
        Replayed known = read().orElse(null);
        UUID journal = known == null ? null : known.base().journal();
        // Rewriting once the journal is as long as the view adds no more than a constant factor to each change.
        if (known == null
                || journal == null
                || update.whole()
                || known.offset() > known.base().bytes()
                // The first release reads no journal, and must not miss a new restriction.
                || !fullPolicies(trust).equals(fullPolicies(known.view().trust()))) {
            rewrite(next);
            return;
        }
        byte[] line = (Json.EXPOSING_SECRETS.text(new Line(update, fetched)) + "\n").getBytes(UTF_8);
        try (FileChannel file = FileChannel.open(journal(journal), StandardOpenOption.WRITE)) {
            // A crash may have left half a line.
            file.truncate(known.offset()).position(known.offset());
            Channels.newOutputStream(file).write(line);
            file.force(true);
        } catch (IOException e) {
            throw PrivateFiles.unwritable(journal(journal), e);
        }
        last = new Replayed(known.base(), known.offset() + line.length, next);
    }

    private void rewrite(View view) {
        TrustSnapshot trust = view.trust();
        UUID journal = trust.nodes().size() < JOURNAL_FROM ? null : UUID.randomUUID();
        if (journal != null) {
            PrivateFiles.write(journal(journal), new byte[0]);
        }
        byte[] bytes = Json.EXPOSING_SECRETS.bytes(new StoredView(
                view.about().with(true, entries(trust)),
                view.fetched(),
                journal,
                fullPolicies(trust),
                laterEntries(trust)));
        base.write(bytes, new Base(view, journal, bytes.length));
        try (DirectoryStream<Path> journals = Files.newDirectoryStream(folder, "view-*.jsonl")) {
            for (Path file : journals) {
                if (journal == null || !file.equals(journal(journal))) {
                    Files.deleteIfExists(file);
                }
            }
        } catch (IOException e) {
            throw PrivateFiles.unwritable(folder, e);
        }
    }

    /** Empty if a file is missing or damaged: an older view must not stand in for the latest. */
    private Optional<Replayed> read() {
        Base found = base.get().orElse(null);
        if (found == null) {
            return Optional.empty();
        }
        Replayed known = reached(found);
        UUID journal = found.journal();
        if (journal == null) {
            return Optional.of(known);
        }
        try {
            return Files.size(journal(journal)) == known.offset()
                    ? Optional.of(known)
                    : replay(found, journal(journal));
        } catch (NoSuchFileException e) {
            // Another process may just have rewritten the view.
            return base.get().equals(Optional.of(found)) ? Optional.empty() : read();
        } catch (IOException e) {
            throw WatchedFile.unreadable(journal(journal), e);
        }
    }

    private Replayed reached(Base found) {
        Replayed known = last;
        return known != null && Objects.equals(known.base().journal(), found.journal()) && found.journal() != null
                ? known
                : new Replayed(found, 0, found.view());
    }

    private synchronized Optional<Replayed> replay(Base found, Path journal) throws IOException {
        Replayed known = reached(found);
        byte[] bytes;
        try (FileChannel file = FileChannel.open(journal)) {
            if (file.size() < known.offset()) {
                return Optional.empty();
            }
            bytes = Channels.newInputStream(file.position(known.offset())).readAllBytes();
        }
        View view = known.view();
        int start = 0;
        for (int end = 0; end < bytes.length; end++) {
            if (bytes[end] == '\n') {
                Line line = NodeFolder.unlessDamaged(Arrays.copyOfRange(bytes, start, end), Line.class)
                        .orElse(null);
                if (line == null) {
                    return Optional.empty();
                }
                view = View.of(line.update(), line.update().applyTo(view.trust()), line.fetched());
                start = end + 1;
            }
        }
        Replayed next = new Replayed(found, known.offset() + start, view);
        last = next;
        return Optional.of(next);
    }

    private Path journal(UUID id) {
        return folder.resolve("view-" + id + ".jsonl");
    }

    private static Set<Policy> fullPolicies(TrustSnapshot trust) {
        return trust.policies().stream()
                .filter(policy -> !PolicyCompatibility.suitsFirstRelease(policy))
                .collect(Collectors.toSet());
    }

    private static List<TrustChange> laterEntries(TrustSnapshot trust) {
        return Stream.<Stream<TrustChange>>of(
                        trust.joinRules().stream().map(TrustChange::put),
                        trust.suspensions().entrySet().stream()
                                .map(entry -> new TrustChange.OfSuspension(entry.getKey(), entry.getValue())),
                        Stream.of(new TrustChange.OfWorkloads(trust.workloads())))
                .flatMap(entries -> entries)
                .filter(entry -> !entry.removes())
                .toList();
    }

    private static List<TrustChange> entries(TrustSnapshot trust) {
        List<TrustChange> entries = new ArrayList<>();
        trust.nodes().forEach(node -> entries.add(TrustChange.put(node)));
        trust.keyrings().forEach(keyring -> entries.add(TrustChange.put(keyring)));
        trust.policies()
                .forEach(policy -> entries.add(TrustChange.put(PolicyCompatibility.seenBy(policy, Capabilities.NONE))));
        trust.allowlist().forEach(id -> entries.add(TrustChange.allow(id)));
        trust.revoked().forEach(id -> entries.add(TrustChange.revoke(id)));
        return entries;
    }
}
