package dev.countersign.core.heartbeat;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.core.Digests;
import dev.countersign.core.json.Json;
import dev.countersign.core.keyring.Keyring;
import dev.countersign.core.keyring.RotationState;
import dev.countersign.core.keyring.SecretVersion;
import dev.countersign.core.keyring.VersionState;
import dev.countersign.core.node.Node;
import dev.countersign.core.policy.Policy;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.core.trust.TrustSnapshot;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The part of trust that one node is entitled to, with a digest that is the same on every instance. */
final class TrustView {
    private final Standing standing;
    private final SortedMap<String, TrustChange> entries;
    private final String digest;

    private TrustView(Standing standing, SortedMap<String, TrustChange> entries) {
        this.standing = standing;
        this.entries = entries;
        StringBuilder text = new StringBuilder(standing.label());
        entries.values().forEach(entry -> text.append('\n').append(describe(entry)));
        digest = Digests.sha256Hex(text.toString().getBytes(UTF_8));
    }

    /** Returns {@code last} itself when nothing in it has changed. */
    static TrustView of(Node node, TrustSnapshot trust, @Nullable TrustView last) {
        Standing standing = Standing.of(node, trust);
        SortedMap<String, TrustChange> entries = new TreeMap<>();
        if (standing == Standing.ADMITTED) {
            entitlements(node, trust).forEach(entry -> entries.put(slot(entry), entry));
        }
        return last != null && last.standing == standing && last.entries.equals(entries)
                ? last
                : new TrustView(standing, entries);
    }

    String digest() {
        return digest;
    }

    ViewUpdate whole(long revision) {
        return new ViewUpdate(standing, digest, revision, true, List.copyOf(entries.values()));
    }

    ViewUpdate unchanged(long revision) {
        return new ViewUpdate(standing, digest, revision, false, List.of());
    }

    ViewUpdate since(TrustView old, long revision) {
        Stream<TrustChange> removed = old.entries.values().stream()
                .filter(entry -> !entries.containsKey(slot(entry)))
                .map(TrustView::removal);
        Stream<TrustChange> put =
                entries.values().stream().filter(entry -> !entry.equals(old.entries.get(slot(entry))));
        return new ViewUpdate(
                standing, digest, revision, false, Stream.concat(removed, put).toList());
    }

    private static List<TrustChange> entitlements(Node node, TrustSnapshot trust) {
        List<Policy> policies = node.verifies().stream()
                .flatMap(name -> trust.policy(name).stream())
                .toList();
        List<TrustChange> entries = new ArrayList<>();
        policies.forEach(policy -> entries.add(TrustChange.put(policy)));
        if (!policies.isEmpty()) {
            Predicate<String> calls = id -> policies.stream().anyMatch(policy -> policy.admits(id));
            trust.nodes().stream()
                    .filter(other -> calls.test(other.id()) && !other.sharedSecretOnly())
                    .forEach(other -> entries.add(TrustChange.put(asCaller(other))));
            trust.allowlist().stream().filter(calls).forEach(id -> entries.add(TrustChange.allow(id)));
            trust.revoked().stream().filter(calls).forEach(id -> entries.add(TrustChange.revoke(id)));
        }
        entries.add(TrustChange.put(node));
        entries.add(TrustChange.allow(node.id()));
        trust.holdings().keyringsOf(node).stream()
                .flatMap(name -> trust.keyring(name).stream())
                .forEach(keyring -> entries.add(TrustChange.put(asHeld(keyring))));
        return entries;
    }

    /** Leaves out retired versions. The primary takes on the time of the last step, so that the revision stays the same. */
    private static Keyring asHeld(Keyring keyring) {
        Instant lastStep = Instant.ofEpochMilli(keyring.revision());
        List<SecretVersion> versions = keyring.accepted().stream()
                .map(version ->
                        version.state() == VersionState.PRIMARY ? version.in(version.state(), lastStep) : version)
                .toList();
        return new Keyring(keyring.name(), keyring.encoding(), versions, RotationState.DEFAULT);
    }

    /** No more of another node than verifying its requests takes. */
    private static Node asCaller(Node node) {
        return new Node(
                node.id(),
                node.pending(),
                node.role(),
                node.publicKey(),
                null,
                node.keyring(),
                Set.of(),
                Set.of(),
                false);
    }

    private static String slot(TrustChange entry) {
        return entry.getClass().getSimpleName() + " " + entry.key();
    }

    /** The digest travels in the clear, so a version counts by its id and never by its secret. */
    private static String describe(TrustChange entry) {
        if (entry instanceof TrustChange.OfKeyring of && of.keyring() != null) {
            return slot(entry) + " " + of.keyring().encoding() + " "
                    + of.keyring().revision()
                    + of.keyring().versions().stream()
                            .map(version -> version.id() + " " + version.number() + " " + version.state())
                            .toList();
        }
        if (entry instanceof TrustChange.OfNode of && of.node() != null) {
            // The order of a set differs from one JVM to the next.
            Node node = of.node();
            return Json.LENIENT.text(List.of(
                    node.withOtherKeyrings(Set.of()).withVerifies(Set.of()),
                    new TreeSet<>(node.otherKeyrings()),
                    new TreeSet<>(node.verifies())));
        }
        return Json.LENIENT.text(entry);
    }

    private static TrustChange removal(TrustChange entry) {
        String key = entry.key();
        if (entry instanceof TrustChange.OfNode) {
            return new TrustChange.OfNode(key, null);
        }
        if (entry instanceof TrustChange.OfKeyring) {
            return new TrustChange.OfKeyring(key, null);
        }
        if (entry instanceof TrustChange.OfPolicy) {
            return new TrustChange.OfPolicy(key, null);
        }
        return entry instanceof TrustChange.OfAllowlist
                ? new TrustChange.OfAllowlist(key, false)
                : new TrustChange.OfRevocation(key, false);
    }
}
