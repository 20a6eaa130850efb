package dev.countersign.ejb.operations.transfer;

import dev.countersign.core.Digests;
import dev.countersign.core.ProblemException;
import dev.countersign.core.Text;
import dev.countersign.core.json.FieldChange;
import dev.countersign.core.json.Json;
import dev.countersign.core.node.Node;
import dev.countersign.core.node.NodeKey;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.core.trust.TrustFields;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.ejb.fleet.node.NodeSpec;
import dev.countersign.ejb.operations.transfer.ImportReport.Effect;
import dev.countersign.ejb.operations.transfer.ImportReport.ImportedRow;
import dev.countersign.ejb.peer.SiteMapCache;
import dev.countersign.ejb.platform.csv.LineProblem;
import dev.countersign.ejb.platform.csv.ParsedCsv;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;

/** The changes that a CSV file would make to trust. Each row is checked as if the rows before it had been applied. */
final class ImportPlan {
    private final List<TrustChange> changes = new ArrayList<>();
    private final List<ImportedRow> rows = new ArrayList<>();
    private final Map<String, Integer> lines = new HashMap<>();
    private final List<LineProblem> problems;
    private final List<String> notes;
    private final Set<String> peers;
    private final TrustSnapshot basis;
    private TrustSnapshot trust;

    ImportPlan(NodeFile file, TrustSnapshot before, Set<String> peers) {
        this.peers = peers;
        basis = before;
        trust = before;
        problems = new ArrayList<>(file.problems());
        notes = new ArrayList<>(file.notes());
        for (ParsedCsv.Row row : file.rows()) {
            try {
                add(row.line(), NodeFile.id(row), NodeFile.spec(row));
            } catch (ProblemException e) {
                problems.add(new LineProblem(row.line(), e.getMessage()));
            }
        }
        problems.sort(Comparator.comparingInt(LineProblem::line));
        List<String> revoked = rows.stream()
                .map(ImportedRow::id)
                .filter(before.revoked()::contains)
                .toList();
        if (!revoked.isEmpty()) {
            notes.add("Revoked nodes stay revoked: " + revoked.size() + " here, such as " + Text.quote(revoked.get(0))
                    + ".");
        }
    }

    List<TrustChange> changes() {
        return changes;
    }

    /** What the plan changes in one node of the file. */
    List<FieldChange> fieldChanges(String id) {
        TrustChange before = new TrustChange.OfNode(id, basis.node(id).orElse(null));
        List<FieldChange> fields = new ArrayList<>(
                TrustFields.compare(before, TrustChange.put(trust.node(id).orElseThrow()), basis));
        fields.addAll(TrustFields.compare(null, TrustChange.allow(id), basis));
        return fields;
    }

    /** Whether the plan is still valid in a later snapshot. It parses no key, so it is quick under the lock. */
    boolean holdsIn(TrustSnapshot later) {
        return later.equals(basis) || rows.stream().allMatch(row -> holdsIn(later, row.id()));
    }

    private boolean holdsIn(TrustSnapshot later, String id) {
        Node planned = trust.node(id).orElseThrow();
        NodeKey key = planned.publicKey();
        String keyring = planned.keyring();
        return later.node(id).equals(basis.node(id))
                && later.isListed(id) == basis.isListed(id)
                && (key == null || later.nodeWithKey(key.hex()).equals(basis.nodeWithKey(key.hex())))
                && (keyring == null
                        || later.keyring(keyring).isPresent()
                                == basis.keyring(keyring).isPresent());
    }

    ImportReport report(boolean applied) {
        return new ImportReport(
                applied,
                digest(),
                count(Effect.CREATE),
                count(Effect.CHANGE),
                count(Effect.NONE),
                problems.size(),
                problems.stream().limit(ImportReport.PROBLEMS_LISTED).toList(),
                List.copyOf(notes),
                List.copyOf(rows));
    }

    /** Covers the key that a row replaces too, since a node that has joined again is another machine. */
    private String digest() {
        List<List<Object>> effects = rows.stream()
                .map(row -> List.<Object>of(
                        row,
                        basis.node(row.id())
                                .filter(unused -> row.effect() == Effect.CHANGE)
                                .map(Node::publicKey)
                                .map(NodeKey::hex)
                                .orElse("")))
                .toList();
        return HexFormat.of().formatHex(Digests.sha256(Json.LENIENT.bytes(effects)), 0, 16);
    }

    private void add(int line, String id, NodeSpec spec) {
        Integer earlier = lines.putIfAbsent(id, line);
        if (earlier != null) {
            throw ProblemException.invalid(
                    NodeFile.ID, Text.quote(id) + " is also on line " + earlier + ". Keep one of the two.");
        }
        Optional<Node> before = trust.node(id);
        if (before.isEmpty() && peers.contains(id)) {
            throw SiteMapCache.idOfPeer(NodeFile.ID, id);
        }
        // An export lists pending nodes with the keys that they claimed, and importing it must not approve those.
        if (before.filter(Node::pending).isPresent()) {
            if (trust.revoked().contains(id)) {
                // Nobody can approve it, so the row is left as it is.
                rows.add(new ImportedRow(line, id, Effect.NONE, ""));
                return;
            }
            throw ProblemException.conflict(
                    Text.quote(id) + " is waiting for approval. Approve or delete it first, or remove the row.");
        }
        Node node = spec.applyTo(id, trust);
        List<String> words = differences(before.orElseGet(() -> Node.named(id)), node);
        if (!before.equals(Optional.of(node))) {
            change(TrustChange.put(node));
        }
        if (!trust.isListed(id)) {
            change(TrustChange.allow(id));
            words.add("allowlisted");
        }
        Effect onExisting = words.isEmpty() ? Effect.NONE : Effect.CHANGE;
        rows.add(new ImportedRow(line, id, before.isEmpty() ? Effect.CREATE : onExisting, String.join(", ", words)));
    }

    private void change(TrustChange change) {
        changes.add(change);
        trust = trust.with(change);
    }

    private static List<String> differences(Node before, Node after) {
        List<String> words = new ArrayList<>();
        if (!Objects.equals(before.publicKey(), after.publicKey())) {
            words.add((before.publicKey() == null ? "key " : "key replaced by ") + after.publicKey());
        }
        if (!Objects.equals(before.keyring(), after.keyring())) {
            words.add(
                    "keyring " + after.keyring() + (before.keyring() == null ? "" : " instead of " + before.keyring()));
        }
        if (before.sharedSecretOnly() != after.sharedSecretOnly()) {
            words.add("confirmed as a node");
        }
        return words;
    }

    private int count(Effect effect) {
        return (int) rows.stream().filter(row -> row.effect() == effect).count();
    }
}
