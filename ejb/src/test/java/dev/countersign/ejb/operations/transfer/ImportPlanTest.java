package dev.countersign.ejb.operations.transfer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.core.keyring.Keyring;
import dev.countersign.core.node.Node;
import dev.countersign.core.node.NodeKey;
import dev.countersign.core.node.SigningKey;
import dev.countersign.core.secret.Secret;
import dev.countersign.core.secret.SecretEncoding;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.ejb.operations.transfer.ImportReport.Effect;
import dev.countersign.ejb.operations.transfer.ImportReport.ImportedRow;
import java.nio.charset.Charset;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class ImportPlanTest {
    private static final NodeKey KEY = SigningKey.generate().publicKey();
    private static final String CLEAN = "id,public_key,keyring\nweb-01," + KEY + ",fleet\ncafé-02,,\n007,,fleet\n";
    private static final TrustSnapshot TRUST = TrustSnapshot.EMPTY.with(
            TrustChange.put(Keyring.create("fleet", SecretEncoding.TEXT, Secret.random(), Instant.EPOCH)),
            TrustChange.put(Node.named("waiting").withPending(true)));

    private static ImportPlan plan(byte[] file) {
        return new ImportPlan(new NodeFile(file, null), TRUST, Set.of("west"));
    }

    private static byte[] in(String charset, String text) {
        return text.getBytes(Charset.forName(charset));
    }

    static Stream<Named<byte[]>> savedForms() {
        Map<String, byte[]> forms = new LinkedHashMap<>();
        Stream.of("UTF-16", "UTF-16LE", "UTF-16BE", "x-UTF-16LE-BOM", "X-UTF-32LE-BOM", "windows-1252")
                .forEach(charset -> forms.put(charset, in(charset, CLEAN)));
        BiConsumer<String, String> add = (name, text) -> forms.put(name, in("UTF-8", text));
        add.accept("byte-order mark", "\uFEFF" + CLEAN);
        add.accept("Windows line ends", CLEAN.replace("\n", "\r\n"));
        add.accept("old Mac line ends", CLEAN.replace("\n", "\r"));
        add.accept("semicolons", "sep=;\n" + CLEAN.replace(',', ';'));
        add.accept("tabs", CLEAN.replace(',', '\t'));
        add.accept("title", "Our \"nodes, by id\nID,2026\n\n" + CLEAN);
        add.accept("empty rows", CLEAN.replace("\n", "\n  \n,,\n"));
        add.accept("header spelling", CLEAN.replace("id,public_key,keyring", " ID ,Public Key,\"Key-Ring\""));
        add.accept("padding", CLEAN.replace(",", "\u00A0, "));
        add.accept(
                "order and another column",
                "keyring,owner,id,public_key\nfleet,\"a,\nb\",web-01," + KEY + "\n,,café-02,\nfleet,,007,");
        add.accept("short rows", CLEAN.replace("-02,,", "-02"));
        add.accept("decomposed accent", CLEAN.replace("é", "e\u0301"));
        add.accept("Excel text", CLEAN.replace("\n007", "\n=\"007\""));
        add.accept("two files joined", CLEAN.replace("\n007", "\n\uFEFFid,public_key,keyring\n007"));
        add.accept("code fence", "```csv\n" + CLEAN + "```\n");
        return forms.entrySet().stream().map(form -> Named.of(form.getKey(), form.getValue()));
    }

    @ParameterizedTest
    @MethodSource("savedForms")
    void aFileAsPeopleSaveItGivesTheSameChangesAsACleanOne(byte[] file) {
        ImportPlan plan = plan(file);
        assertThat(plan.report(false).problems()).isEmpty();
        assertThat(plan.changes())
                .containsExactly(
                        TrustChange.put(Node.named("web-01").withKeys(KEY, null).withKeyring("fleet")),
                                TrustChange.allow("web-01"),
                        TrustChange.put(Node.named("café-02")), TrustChange.allow("café-02"),
                        TrustChange.put(Node.named("007").withKeyring("fleet")), TrustChange.allow("007"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            ,,fleet          | id is empty
            a/b,,            | not a valid node id
            web-01,,         | also on line 3
            x,nonsense,      | not an Ed25519 public key
            x,KEY,           | pinned to node 'web-01'
            x,,feet          | no keyring 'feet'
            x,,,more         | more cells
            x;;fleet         | another separator
            Total: 3 nodes   | a remark
            1.23457E+11,,    | spreadsheet has rounded
            "x,,             | quotation mark
            waiting,,        | waiting for approval
            """)
    void aBadRowIsNamedByItsLine(String row, String complaint) {
        String file = "Title\r\n" + CLEAN.replace("02,,", "02,,\"\n\"") + "\n" + row.replace("KEY", KEY.hex()) + "\n";
        assertThatThrownBy(() -> plan(in("UTF-8", file)).report(false).requireValid())
                .hasMessageStartingWith("Nothing was imported. Line 8: ")
                .hasMessageContaining(complaint);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ''               | is empty
            id,keyring       | no rows
            name,keyring/x,  | No row names a column 'id'
            id,ID/x,y        | two columns 'id'
            id,pubkey/x,y    | Rename it to public_key
            PK               | workbook
            """)
    void aFileThatIsNoListOfNodesIsRefusedByCause(String file, String complaint) {
        assertThatThrownBy(() -> plan(in("UTF-8", file.replace('/', '\n').replace("PK", "PK\003\004")))
                        .report(false)
                        .requireValid())
                .hasMessageContaining(complaint);
    }

    @Test
    void aNewNodeCannotHaveThePeersId() {
        assertThatThrownBy(() -> plan(in("UTF-8", "id\nwest")).report(false).requireValid())
                .hasMessageContainingAll("Line 2", "id of a peer");
    }

    @Test
    void aRevokedPendingNodeIsLeftAsItIs() {
        NodeFile export = new NodeFile(in("UTF-8", "id,public_key\nwaiting," + KEY), null);
        ImportPlan plan = new ImportPlan(export, TRUST.with(TrustChange.revoke("waiting")), Set.of());
        assertThat(plan.report(false).requireValid().unchanged()).isEqualTo(1);
        assertThat(plan.changes()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"windows-1251,web-узел", "GBK,节点-1", "windows-1250,łódź-1"})
    void anotherCodePageIsRefusedUntilItIsNamed(String charset, String id) {
        byte[] file = in(charset, "id\n" + id);
        assertThatThrownBy(() -> plan(file).report(false).requireValid())
                .hasMessageContainingAll("Line 2", "name its charset");
        assertThat(new ImportPlan(new NodeFile(file, charset), TRUST, Set.of()).changes())
                .contains(TrustChange.allow(id));
    }

    @Test
    void whatWasAssumedOrPassedOverIsNoted() {
        assertThat(plan(in("windows-1252", "Title\nid,owner\ncafé,x"))
                        .report(false)
                        .notes()
                        .toString())
                .contains("on line 2", "read as windows-1252", "'café'", "not read: 'owner'");
    }

    @Test
    void anExistingNodeKeepsWhatTheRowLeavesEmptyAndStaysRevoked() {
        Node node = Node.named("old").withKeys(KEY, null).withRole("leader");
        TrustSnapshot before = TRUST.with(TrustChange.put(node), TrustChange.allow("old"), TrustChange.revoke("old"));
        ImportPlan plan =
                new ImportPlan(new NodeFile(in("UTF-8", "id,public_key,keyring\nold,,fleet"), null), before, Set.of());
        assertThat(plan.changes()).containsExactly(TrustChange.put(node.withKeyring("fleet")));
        assertThat(plan.report(false).rows())
                .containsExactly(new ImportedRow(2, "old", Effect.CHANGE, "keyring fleet"));
        assertThat(plan.report(false).notes()).singleElement().asString().contains("stay revoked");
    }
}
