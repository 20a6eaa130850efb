package dev.countersign.cli.site;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.cli.admin.AdminAction;
import dev.countersign.cli.admin.Route;
import dev.countersign.cli.shell.ColumnLayout;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
        name = "status",
        description = "Show this site's fingerprint, and the state of gossip with each peer.",
        footer = {"  countersign sites status", "  countersign sites status west"})
final class ShowSites extends AdminAction {
    @Parameters(arity = "0..1", paramLabel = "ID", description = "Show this peer alone, with its fingerprint.")
    @Nullable
    String id;

    @Override
    protected void run() {
        if (id == null) {
            showAll(admin().get(Route.of("sites")));
        } else {
            JsonNode peer = admin().get(Route.of("peers", id));
            ObjectNode brief = peer.deepCopy();
            shell().result(peer, ColumnLayout.members(brief.without(PublicKeys.MEMBERS)));
        }
    }

    private void showAll(JsonNode sites) {
        JsonNode key = sites.path("wrappingKey");
        JsonNode peers = sites.path("peers");
        ObjectNode own = JsonNodeFactory.instance
                .objectNode()
                .put("site", sites.path("site").asText())
                .put("fingerprint", sites.path("fingerprint").asText())
                .put("mode", sites.path("mode").asText())
                .put(
                        "wrapping key",
                        key.path("id").asText()
                                + (key.path("aligned").asBoolean() ? "" : " (a newer one has not been fetched yet)"));
        String table = peers.isEmpty()
                ? "This site has no peers. See 'countersign sites bootstrap --help'."
                : new ColumnLayout()
                        .column("PEER", "id")
                        .column("STATE", "state")
                        .column("SOURCE", "source")
                        .column("LAST SYNC", "gossip/lastSync")
                        .column("LAG", peer -> peer.at("/gossip/lagSeconds").asText() + "s")
                        .column("DONE", "gossip/roundsDone")
                        .column("SKIPPED", "gossip/roundsSkipped")
                        .column("ERRORS", "gossip/errors")
                        .column("URL", "url")
                        .of(peers);
        shell().result(sites, ColumnLayout.members(own) + System.lineSeparator().repeat(2) + table);
        for (JsonNode peer : peers) {
            String state = peer.path("state").asText();
            if (!List.of("in-sync", "new", "absent", "indirect").contains(state)) {
                // A site of the first release gives no explanation.
                shell().complain("warning: " + peer.path("id").asText() + ": "
                        + peer.path("explanation").asText(peer.path("lastError").asText(state)));
            }
        }
        sites.path("warnings").forEach(warning -> shell().complain("warning: " + warning.asText()));
    }
}
