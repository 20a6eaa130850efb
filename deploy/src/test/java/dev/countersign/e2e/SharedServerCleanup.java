package dev.countersign.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import java.net.URLEncoder;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * After each test class, takes its verifiers off the shared server's allowlist. A verifier whose policy names no callers holds every
 * keyring, so once it has stopped it would block the rotations of later tests.
 */
public final class SharedServerCleanup implements AfterAllCallback {
    @Override
    public void afterAll(ExtensionContext context) {
        if (context.getEnclosingTestClasses().isEmpty()) {
            Server.sharedIfStarted().map(Server::api).ifPresent(SharedServerCleanup::removeVerifiers);
        }
    }

    private static void removeVerifiers(Api api) {
        String after = "";
        while (after != null) {
            JsonNode page = api.admin("GET", "nodes?limit=1000&after=" + encode(after))
                    .ok()
                    .json();
            for (JsonNode node : page.get("items")) {
                if (!node.get("verifies").isEmpty() && node.get("allowlisted").asBoolean()) {
                    api.admin("DELETE", "allowlist/" + encode(node.get("id").asText()))
                            .ok();
                }
            }
            after = page.path("next").textValue();
        }
    }

    private static String encode(String text) {
        return URLEncoder.encode(text, UTF_8).replace("+", "%20");
    }
}
