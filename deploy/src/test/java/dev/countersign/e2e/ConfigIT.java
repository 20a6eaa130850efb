package dev.countersign.e2e;

import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.cli.shell.Exit;
import dev.countersign.core.json.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A pipeline's use of {@code countersign config}: a viewer's token plans, and a scoped admin's applies. */
class ConfigIT {
    final Api api = Server.shared().api();
    final String team = Api.unique("shop");
    final Operator planner = withToken("viewer");
    final Operator deployer = withToken("admin");

    @TempDir
    Path folder;

    @Test
    void aFolderIsPlannedAndThenAppliedByItsPlanId() throws IOException {
        write("nodes.yml", "keyrings:\n  @-ring:\nnodes:\n  @-web: {keyring: @-ring}\nallowlist: [@-web]\n");
        write(
                "policies/orders.json",
                "{\"policies\": {\"@-orders\": {\"mode\": \"enforce\", \"schemes\": [\"rfc9421\"]}}}");
        write(".github/plan.yml", "on: pull_request");

        Operator.Outcome planned = planner.run("config plan %s --prune", folder);
        assertThat(planned.exit()).as(planned.err()).isEqualTo(1);
        assertThat(planned.out())
                .contains(
                        "+ policies/" + team + "-orders",
                        "mode: (none) -> enforce",
                        "keyring " + team + "-ring: " + team + "-web");
        String id = Json.LENIENT
                .read(planner.run("config plan %s --prune --json", folder).out(), JsonNode.class)
                .get("id")
                .asText();

        planner.run("config apply %s", folder).refused(Exit.DENIED, "needs the role admin");
        deployer.run("config apply %s --prune --plan other", folder).refused(Exit.BLOCKED, "Plan again");
        assertThat(deployer.run("config apply %s --prune --plan %s", folder, id)
                        .ok()
                        .out())
                .contains("4 created");

        assertThat(planner.run("config plan %s --prune", folder).ok().out()).contains("No changes.");
        planner.pipe(planner.run("config export").ok().out(), "config plan - --prune")
                .ok();
        assertThat(planner.run("config export --json").json().get("policies").has(team + "-orders"))
                .isTrue();
        assertThat(planner.run("audit --limit 20").ok().out()).contains("config.apply", "keyrings/" + team + "-ring");
    }

    @Test
    void eachMistakeIsOneLineWithItsFileAndLine() throws IOException {
        Path file = Files.writeString(
                folder.resolve("site.yaml"),
                "\r\n\r\nnodes:\r\n  @-a: {keyring: @-none}\r\n  @-b: {verifies: [@-none]}\r\n".replace("@", team),
                UTF_16);

        Operator.Outcome outcome = deployer.run("config apply %s --json", file);

        assertThat(outcome.exit()).isEqualTo(2);
        assertThat(outcome.err()).hasLineCount(2).contains(file + ":4: ", file + ":5: ");
        assertThat(Json.LENIENT
                        .read(outcome.out(), JsonNode.class)
                        .at("/problems/1/line")
                        .asInt())
                .isEqualTo(5);
    }

    private void write(String name, String text) throws IOException {
        Files.createDirectories(folder.resolve(name).getParent());
        Files.writeString(folder.resolve(name), text.replace("@", team));
    }

    private Operator withToken(String role) {
        String token = api.admin(
                        "POST",
                        "tokens",
                        Map.of("name", team + "-" + role, "role", role, "scope", List.of(team + "-*")))
                .ok()
                .json()
                .get("token")
                .asText();
        return new Operator(Map.of("COUNTERSIGN_URL", api.url().toString(), "COUNTERSIGN_ADMIN_TOKEN", token));
    }
}
