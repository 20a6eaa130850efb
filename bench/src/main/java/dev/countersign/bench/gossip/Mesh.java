package dev.countersign.bench.gossip;

import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.e2e.Api;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.awaitility.core.ConditionFactory;

/** Sites that are all each other's peers. Pushes are measured from the first to the second. */
final class Mesh {
    private final List<Api> sites = new ArrayList<>();
    private final List<String> ids = new ArrayList<>();
    private String spelling = "";

    static ConditionFactory waiting(Duration poll) {
        return await().pollInSameThread()
                .atMost(Duration.ofMinutes(5))
                .pollDelay(Duration.ZERO)
                .pollInterval(poll);
    }

    List<Api> sites() {
        return sites;
    }

    Api first() {
        return sites.get(0);
    }

    Api second() {
        return sites.get(1);
    }

    void add(Api site) {
        JsonNode keys = site.get("/api/gossip/kem-info").ok().json();
        for (Api other : sites) {
            pin(other, site, site.url().toString());
            pin(site, other, other.url().toString());
        }
        sites.add(site);
        ids.add(keys.get("node_id").asText());
        settle();
    }

    /** Waits until the sites agree, and have nothing left to tell each other. */
    void settle() {
        waiting(Duration.ofMillis(500))
                .until(() -> sites.stream().allMatch(Mesh::hasCalledAll)
                        && sites.stream()
                                        .map(site -> site.admin("GET", "sites/digest")
                                                .ok()
                                                .text())
                                        .distinct()
                                        .count()
                                == 1);
        awaitSilence();
    }

    /** The sum of one of the figures of {@code /api/gossip/stats}. */
    long total(String figure) {
        return sites.stream()
                .mapToLong(site -> stats(site).get(figure).asLong())
                .sum();
    }

    /** The sealed size of everything. A site starts over with a peer whose address changes, if only in its spelling. */
    long fullPush() {
        spelling += "/.";
        return pushAfter(() -> pin(first(), second(), second().url() + spelling));
    }

    /** The sealed size of what a change at the first site makes it send. */
    long pushAfter(Runnable change) {
        long before = link().get("roundsDone").asLong();
        change.run();
        JsonNode after = waiting(Duration.ofMillis(5))
                .until(this::link, now -> now.get("roundsDone").asLong() > before);
        if (after.get("roundsDone").asLong() != before + 1) {
            throw new IllegalStateException("The change took more than one push, so its size is not known.");
        }
        awaitSilence();
        return after.get("lastPushBytes").asLong();
    }

    void awaitSilence() {
        long[] done = {-1};
        waiting(Duration.ofMillis(400)).until(() -> {
            long earlier = done[0];
            done[0] = total("roundsDone");
            return done[0] == earlier;
        });
    }

    private JsonNode link() {
        return stats(first()).get("peers").get(ids.get(1));
    }

    private static boolean hasCalledAll(Api site) {
        return stats(site)
                .get("peers")
                .valueStream()
                .allMatch(peer -> peer.get("roundsDone").asLong() > 0);
    }

    private static JsonNode stats(Api site) {
        return site.get("/api/gossip/stats").ok().json();
    }

    private static void pin(Api site, Api peer, String url) {
        JsonNode keys = peer.get("/api/gossip/kem-info").ok().json();
        String id = keys.get("node_id").asText();
        site.admin(
                        "PUT",
                        "peers/" + id,
                        Map.of(
                                "url", url,
                                "kem_public_key_der", keys.get("kem_public_key_der"),
                                "gossip_signing_pub_key_der", keys.get("gossip_signing_pub_key_der")))
                .ok();
        site.admin("PUT", "allowlist/" + id).ok();
    }
}
