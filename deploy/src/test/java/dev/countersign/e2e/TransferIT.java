package dev.countersign.e2e;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.cli.shell.Exit;
import dev.countersign.core.node.SigningKey;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.scheme.SignerKeys;
import java.io.IOException;
import java.net.http.HttpRequest;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Import and export, by API and by command. */
class TransferIT {
    final Api api = Server.shared().api();
    final Operator operator = Operator.of(Server.shared());
    final String name = Api.unique("csv");

    @Test
    void aSpreadsheetsFileIsPreviewedThenImportedAndItsNodeIsAccepted(@TempDir Path folder) throws IOException {
        SigningKey key = SigningKey.generate();
        TestCaller node = new TestCaller(api, name, SchemeName.RFC9421, new SignerKeys(name, key, null));
        api.admin("PUT", "policies/" + name, "{\"mode\": \"enforce\", \"schemes\": [\"rfc9421\"]}")
                .ok();
        Path file = Files.writeString(
                folder.resolve("nodes.txt"),
                "Fleet\r\n\r\nPublic Key\t ID\r\n" + key.publicKey() + "\t" + name + "\r\n",
                UTF_16);

        assertThat(operator.run("import %s --preview", file).ok().out()).contains(name, "1 to create");
        assertThat(Api.send(node.signed()).status()).isEqualTo(401);

        assertThat(operator.run("import %s", file).ok().out()).contains("1 created");
        Api.send(node.signed()).ok();
        assertThat(operator.run("export nodes").ok().out()).contains(name + "," + key.publicKey() + ",,active,true");
    }

    @Test
    void aFileThatCurlCallsAFormIsStillReadAsItIs() {
        String id = name + "+a&b=c";

        Api.send(HttpRequest.newBuilder(api.at("/api/v1/admin/import/nodes"))
                        .header("Authorization", "Bearer " + api.token())
                        .header("Content-Type", "application/x-www-form-urlencoded")
                        .POST(HttpRequest.BodyPublishers.ofByteArray(("id\n" + id).getBytes(UTF_8))))
                .ok();

        api.admin("GET", "allowlist/" + id).ok();
    }

    @Test
    void aBadRowIsNamedByLineAndNothingIsImported() {
        String file = "id,keyring\n" + name + ",\n\n" + name + "-2,no-such\n";

        operator.pipe(file, "import -").refused(Exit.INVALID, "Line 4: There is no keyring 'no-such'");

        assertThat(api.admin("POST", "import/nodes", file)
                        .json()
                        .at("/problems/0/line")
                        .asInt())
                .isEqualTo(4);
        assertThat(api.admin("GET", "nodes/" + name).status()).isEqualTo(404);
    }

    @Test
    void noExportedCellIsAFormula() {
        String formula = "=SUM(" + name + ")";
        TestCaller real = TestCaller.register(api, SchemeName.HMAC_HEADERS);
        api.admin("PUT", "nodes/" + formula, Map.of("keyring", real.name())).ok();
        TestCaller forger = new TestCaller(
                api,
                real.name(),
                real.scheme(),
                new SignerKeys(formula, null, real.keys().secret()));
        forger.rejection(Api.send(forger.signed()));

        for (String what : new String[] {"nodes", "audit", "rejections?policy=" + real.name()}) {
            Answer export = api.admin("GET", "export/" + what).ok();

            assertThat(export.header("Content-Type")).startsWith("text/csv");
            assertThat(export.header("Content-Disposition")).startsWith("attachment");
            assertThat(export.text()).as(what).contains("'" + formula).doesNotContainPattern("(?m)(^|,)\"?=");
        }
    }
}
