package dev.countersign.core.heartbeat;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.core.Capabilities;
import dev.countersign.core.Capability;
import dev.countersign.core.Digests;
import dev.countersign.core.gossip.EntryId;
import dev.countersign.core.json.Json;
import dev.countersign.core.keyring.Keyring;
import dev.countersign.core.keyring.RotationState;
import dev.countersign.core.keyring.SecretVersion;
import dev.countersign.core.keyring.VersionState;
import dev.countersign.core.node.Node;
import dev.countersign.core.policy.Policy;
import dev.countersign.core.policy.PolicyCompatibility;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.core.workload.WorkloadTrust;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The part of trust that one node is entitled to, with a digest that is the same on every instance. It holds the node's own
 * entries. Those of its callers, which may be the whole fleet, stay in the shared {@link NodeChangeLog}.
 */
final class TrustView {
    private final Standing standing;
    private final Capabilities capabilities;
    private final SortedMap<String, TrustChange> entries = new TreeMap<>();

    /** Null if a policy lets any allowlisted node call. */
    private final @Nullable Set<String> callers;

    private final ViewPosition end;
    private final long checksum;
    private final UUID generation;
    private final String digest;

    /** Reuses the digests of {@code last} that are still valid. */
    TrustView(Node node, Capabilities capabilities, NodeChangeLog log, @Nullable TrustView last) {
        this.capabilities = capabilities;
        standing = Standing.of(node, log.trust());
        if (standing == Standing.ADMITTED) {
            entitlements(node, capabilities, log.trust()).forEach(entry -> entries.put(slot(entry), entry));
        }
        String own;
        String audience;
        if (last != null && last.standing == standing && last.entries.equals(entries)) {
            callers = last.callers;
            own = last.end.own();
            audience = last.end.audience();
        } else {
            callers = callersOf(entries.values());
            own = digest(entries.values().stream().map(TrustView::describe));
            audience = digest(
                    callers == null ? Stream.of("*", "*") : callers.stream().sorted());
        }
        NodeChangeLog.Entry newest = log.last(callers);
        end = new ViewPosition(own, audience, newest.revision(), newest.id());
        checksum = log.checksum(callers)
                - (callers == null || callers.contains(node.id()) ? log.checksum(Set.of(node.id())) : 0);
        generation = log.generation();
        digest = digest(Stream.of(own, audience, newest.revision() + " " + checksum));
    }

    String digest() {
        return digest;
    }

    ViewPosition end() {
        return end;
    }

    /** Whether the log that this view was made from still has every deletion since an earlier view. */
    boolean continues(TrustView earlier) {
        return generation.equals(earlier.generation);
    }

    ViewUpdate unchanged(long revision) {
        return new ViewUpdate(
                standing, digest, revision, false, List.of(), new ViewUpdate.Progress(end, false, false, checksum));
    }

    /**
     * The next part for a node.
     *
     * @param has null if the node must start from nothing
     * @param old the view whose own entries the node has, if it is remembered
     * @param limit the most callers to send
     */
    ViewUpdate next(String self, NodeChangeLog log, @Nullable ViewPosition has, @Nullable TrustView old, int limit) {
        ViewPosition from =
                has != null && has.audience().equals(end.audience()) && has.revision() <= log.revision() ? has : null;
        TrustView base = from == null ? null : old;
        List<TrustChange> changes = new ArrayList<>(base == null ? entries.values() : since(base));
        NodeChangeLog.Entry reached =
                from == null ? NodeChangeLog.Entry.START : new NodeChangeLog.Entry(from.revision(), from.id(), 0);
        Iterator<NodeChangeLog.Entry> rest = log.after(reached, callers);
        for (int sent = 0; sent < limit && rest.hasNext(); sent++) {
            reached = rest.next();
            if (!reached.id().equals(self)) {
                changes.addAll(CallerEntries.of(reached.id(), log.trust(), capabilities));
            }
        }
        if (from == null) {
            changes.removeIf(TrustChange::removes);
        }
        boolean more = rest.hasNext();
        ViewPosition position =
                more ? new ViewPosition(end.own(), end.audience(), reached.revision(), reached.id()) : end;
        return new ViewUpdate(
                standing,
                more ? "part of " + digest : digest,
                log.revision(),
                from == null,
                changes,
                new ViewUpdate.Progress(position, more, base == null, checksum));
    }

    private List<TrustChange> since(TrustView old) {
        Stream<TrustChange> removed = old.entries.values().stream()
                .filter(entry -> !entries.containsKey(slot(entry)))
                .map(TrustView::removal);
        Stream<TrustChange> put =
                entries.values().stream().filter(entry -> !entry.equals(old.entries.get(slot(entry))));
        return Stream.concat(removed, put).toList();
    }

    private static @Nullable Set<String> callersOf(Collection<TrustChange> entries) {
        Set<String> callers = new HashSet<>();
        for (TrustChange entry : entries) {
            if (entry instanceof TrustChange.OfPolicy of && of.policy() != null) {
                Set<String> named = of.policy().callers();
                if (named == null) {
                    return null;
                }
                callers.addAll(named);
            }
        }
        return Set.copyOf(callers);
    }

    private String digest(Stream<String> lines) {
        return Digests.sha256Hex(lines.collect(Collectors.joining("\n", standing.label() + "\n", ""))
                .getBytes(UTF_8));
    }

    private static List<TrustChange> entitlements(Node node, Capabilities capabilities, TrustSnapshot trust) {
        List<Policy> policies = node.verifies().stream()
                .flatMap(name -> trust.policy(name).stream())
                .map(policy -> PolicyCompatibility.seenBy(policy, capabilities))
                .toList();
        List<TrustChange> entries = new ArrayList<>();
        policies.forEach(policy -> entries.add(TrustChange.put(policy)));
        entries.add(TrustChange.put(node.withScope(null)));
        entries.add(TrustChange.allow(node.id()));
        trust.keyringHolders().keyringsOf(node, policies).stream()
                .flatMap(name -> trust.keyring(name).stream())
                .forEach(keyring -> entries.add(TrustChange.put(asHeld(keyring))));
        if (capabilities.has(Capability.WORKLOAD_TOKENS)
                && !trust.joinRules().isEmpty()
                && policies.stream().anyMatch(policy -> policy.schemes().contains(SchemeName.RFC9421))) {
            trust.joinRules().forEach(rule -> entries.add(TrustChange.put(rule.forVerifiers())));
            entries.add(new TrustChange.OfWorkloads(trust.workloads()));
        }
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

    /** The node and its allowlist entry leave a view only when its standing changes, and then the view starts from nothing. */
    private static TrustChange removal(TrustChange entry) {
        return entry instanceof TrustChange.OfWorkloads
                ? new TrustChange.OfWorkloads(WorkloadTrust.NONE)
                : EntryId.of(entry).removal();
    }
}
