package dev.countersign.cli.joinrule;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.cli.admin.JsonFields;
import dev.countersign.core.ProblemException;
import dev.countersign.core.Text;
import dev.countersign.core.joinrule.ClaimValues;
import dev.countersign.core.joinrule.Preset;
import dev.countersign.core.json.Json;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The base class of commands that save a join rule, with the options that they share. */
abstract class SaveJoinRule extends JoinRuleAction {
    private static final int MAX_FILE = 256 << 10;

    @Option(
            names = "--node",
            paramLabel = "ID",
            description = "The node that workloads join as: an id, or a prefix with one {claim}.")
    @Nullable
    String node;

    @Option(names = "--issuer", paramLabel = "URL", description = "The iss of the platform's tokens.")
    @Nullable
    String issuer;

    @Option(names = "--audience", paramLabel = "TEXT", description = "The aud of the tokens. Default: countersign.")
    @Nullable
    String audience;

    @Option(
            names = "--claim",
            paramLabel = "CLAIM=VALUE",
            description =
                    "A claim, by name or JSON Pointer, and a value that may end in *. Repeat it for more claims or values.")
    List<String> claims = new ArrayList<>();

    @Option(
            names = "--lifetime",
            paramLabel = "TIME",
            description = "How long a replica lasts without renewing, 5s to 12h. Default: 1h.")
    @Nullable
    Duration lifetime;

    @Option(
            names = "--jwks",
            paramLabel = "FILE",
            description = "The issuer's public keys as a JWK Set, instead of discovery.")
    @Nullable
    String jwks;

    @Option(
            names = "--discovery-url",
            paramLabel = "URL",
            description = "The discovery document, if it is not below the issuer.")
    @Nullable
    String discoveryUrl;

    @Option(
            names = "--issuer-ca",
            paramLabel = "FILE",
            description = "The certificates to trust for discovery, as PEM.")
    @Nullable
    String ca;

    @Option(
            names = "--bearer-token-file",
            paramLabel = "FILE",
            description = "A token for discovery, which the site stores encrypted; - is standard input.")
    @Nullable
    String bearerToken;

    /** Applies the options to the rule, and saves it. Those for claims replace the given claims of the same names. */
    final void save(JsonFields rule, Map<String, ?> givenClaims) {
        Map<String, Object> allClaims = new TreeMap<>(givenClaims);
        allClaims.putAll(ClaimValues.parse(claims));
        rule.with("node", node)
                .with("issuer", issuer)
                .with("audience", audience)
                .with("claims", allClaims)
                .with("lifetime", lifetime)
                .with("jwks", jwks == null ? null : readObject("jwks", jwks))
                .with("discoveryUrl", discoveryUrl)
                .with("ca", ca == null ? null : Text.ofFile(shell().read(ca, MAX_FILE)))
                .with("bearerToken", bearerToken == null ? null : shell().readText(bearerToken));
        JsonNode saved = admin().put(route(), rule);
        done(
                saved,
                "Join rule " + name + " admits tokens of "
                        + saved.path("issuer").asText() + " for the audience "
                        + saved.path("audience").asText() + " as node "
                        + saved.path("node").asText() + ".");
    }

    final void save(Preset preset) {
        save(
                new JsonFields()
                        .with("issuer", preset.issuer())
                        .with("audience", Preset.AUDIENCE)
                        .with("node", Objects.requireNonNullElse(preset.node(), name)),
                preset.claims());
    }

    final ObjectNode readObject(String field, String file) {
        String text = Text.ofFile(shell().read(file, 2 * MAX_FILE));
        if (!text.isEmpty() && Json.STRICT.read(text, JsonNode.class) instanceof ObjectNode object) {
            return object;
        }
        throw ProblemException.invalid(field, "The file of --" + field + " must hold one JSON object.");
    }
}
