package dev.countersign.bench.fleet;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.bench.Run;
import dev.countersign.core.json.Json;
import dev.countersign.core.node.SigningKey;
import dev.countersign.e2e.Api;
import java.net.http.HttpRequest;
import java.time.Duration;
import java.util.Arrays;
import java.util.Map;

/**
 * Whether planning and applying a configuration file take time in proportion to its size. Both sizes start from an empty,
 * warm site: between the rounds, the entries are pruned.
 */
public final class ConfigScaling {

    private static final double GOAL = 15;
    private static final int NODES_PER_POLICY = 10;

    private ConfigScaling() {}

    public static void measure(Run run) {
        int nodes = run.sized(10_000, 200);
        Api api = run.server("config").start().api();
        double[] small = new double[3];
        round(api, "warm", nodes / 10, true);
        round(api, "warmer", nodes / 10, true);
        Arrays.setAll(small, turn -> round(api, "small" + turn, nodes / 10, true));
        Arrays.sort(small);
        double large = round(api, "large", nodes, false);
        double ratio = large / small[1];
        run.note(
                "Planning and applying %,d nodes and %,d policies took %.1f s, and a tenth of that %.2f s (median of three). "
                        + "The ratio is %.1f (goal: at most %.0f, %s).",
                nodes, nodes / NODES_PER_POLICY, large, small[1], ratio, GOAL, ratio <= GOAL ? "met" : "missed");
    }

    /** The seconds that the plan and the apply took. */
    private static double round(Api api, String prefix, int nodes, boolean thenPrune) {
        String file = file(prefix, nodes);
        long start = System.nanoTime();
        String id = send(api, "plan", Map.of("files", Map.of("site.yaml", file)))
                .get("id")
                .asText();
        int steps = send(api, "apply", Map.of("files", Map.of("site.yaml", file), "plan", id))
                .get("steps")
                .size();
        double seconds = (System.nanoTime() - start) / 1e9;
        if (steps != 2 * nodes + 2 * (nodes / NODES_PER_POLICY)) {
            throw new IllegalStateException("The apply had " + steps + " steps");
        }
        if (thenPrune) {
            send(api, "apply", Map.of("files", Map.of("site.yaml", "allowlist: [kept]"), "prune", true));
        }
        return seconds;
    }

    /** Each policy has a keyring and ten callers with keys of their own, one of which verifies it. */
    private static String file(String prefix, int nodes) {
        StringBuilder keyrings = new StringBuilder("keyrings:\n");
        StringBuilder entries = new StringBuilder("nodes:\n");
        StringBuilder policies = new StringBuilder("policies:\n");
        StringBuilder allowlist = new StringBuilder("allowlist:\n");
        for (int group = 0; group < nodes / NODES_PER_POLICY; group++) {
            String name = prefix + "-" + group;
            keyrings.append("  %s: {every: 30d}\n".formatted(name));
            policies.append("  %s:\n    mode: enforce\n    schemes: [rfc9421]\n    callers:\n".formatted(name));
            for (int member = 0; member < NODES_PER_POLICY; member++) {
                String id = name + "-" + member;
                entries.append("  %s: {publicKey: '%s'%s}\n"
                        .formatted(
                                id,
                                SigningKey.generate().publicKey().hex(),
                                member == 0 ? ", keyring: " + name + ", verifies: [" + name + "]" : ""));
                policies.append("      - ").append(id).append('\n');
                allowlist.append("  - ").append(id).append('\n');
            }
        }
        return String.join("", keyrings, entries, policies, allowlist);
    }

    private static JsonNode send(Api api, String verb, Map<String, Object> request) {
        return Api.send(HttpRequest.newBuilder(api.at("/api/v1/admin/config/" + verb))
                        .header("Authorization", "Bearer " + api.token())
                        .header("Content-Type", "application/json")
                        .timeout(Duration.ofMinutes(2))
                        .POST(HttpRequest.BodyPublishers.ofString(Json.LENIENT.text(request)))
                        .build())
                .ok()
                .json();
    }
}
