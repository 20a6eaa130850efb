package dev.countersign.bench.gossip;

import dev.countersign.bench.RevocationWait;
import dev.countersign.bench.Run;
import dev.countersign.core.node.SigningKey;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.scheme.RequestSigner;
import dev.countersign.core.scheme.SignerKeys;
import dev.countersign.e2e.Api;
import dev.countersign.e2e.Server;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Three sites with default settings: what they send each other, how soon, and how seldom. */
public final class Gossip {
    private static final int FEW = 10;
    private static final int MAX_DELTA = 3000;
    private static final int MAX_MILLIS = 1000;
    private static final int LEAST_SKIPPED = 99;

    /** A site looks at each keyring's use twice a minute, and tells its peers when it has begun. */
    private static final Duration UNTIL_USE_IS_KNOWN = Duration.ofSeconds(35);

    private final Run run;
    private final Mesh mesh = new Mesh();
    private final List<String> rows = new ArrayList<>();
    private int revoked;

    private Gossip(Run run) {
        this.run = run;
    }

    public static void measure(Run run) throws IOException, InterruptedException {
        new Gossip(run).measureAll();
    }

    private void measureAll() throws IOException, InterruptedException {
        List<Server> servers = Stream.of("east", "west", "north")
                .map(id -> run.server(id).set("SITE_ID", id).launch())
                .toList();
        servers.forEach(Server::awaitReady);
        mesh.add(servers.get(0).api());
        mesh.add(servers.get(1).api());
        long amongTwo = mesh.fullPush();
        mesh.add(servers.get(2).api());
        long amongThree = mesh.fullPush();
        row("Full push, 3 sites and no nodes", format("%,d B", amongThree), "about 7,500 B", "");
        row("More for each further site", format("%,d B", amongThree - amongTwo), "about 1,530 B", "");

        Traffic traffic = run.closing(new Traffic(mesh, run.folder("gossip"), FEW));
        long useIsKnown = System.nanoTime() + UNTIL_USE_IS_KNOWN.toNanos();
        measureWith(FEW, traffic);
        int many = run.sized(10_000, 200);
        importNodes(many - FEW - revoked);
        measureWith(many, traffic);
        Thread.sleep(
                Math.max(0, Duration.ofNanos(useIsKnown - System.nanoTime()).toMillis()));
        countSkipped(traffic, run.sized(Duration.ofSeconds(90), Duration.ofSeconds(10)));

        run.note("| Gossip | Measured | Published | Target |%n|---|---|---|---|%n%s", String.join("\n", rows));
    }

    private void measureWith(int nodes, Traffic traffic) {
        String fleet = format(", %,d nodes", nodes);
        row("Full push" + fleet, format("%,d B", mesh.fullPush()), "", "");
        delta("Delta of a node with both its keys" + fleet, mesh.pushAfter(traffic.firstNode()::rekey));
        String id = admit().requireNode();
        delta("Delta of a revocation" + fleet, mesh.pushAfter(() -> revoke(id)));

        List<Long> millis = new ArrayList<>();
        for (int i = 0; i < run.sized(11, 3); i++) {
            millis.add(timeRevocation());
        }
        Collections.sort(millis);
        long worst = millis.get(millis.size() - 1);
        row(
                "Revocation until a peer refuses" + fleet,
                format("%d ms, at worst %d ms", millis.get(millis.size() / 2), worst),
                "",
                judged("under 1 s", worst < MAX_MILLIS));
    }

    /** From before the administrator's call at one site, to the first refusal of the node at another. */
    private long timeRevocation() {
        SignerKeys node = admit();
        long start = System.nanoTime();
        revoke(node.requireNode());
        Mesh.waiting(Duration.ofMillis(2)).until(() -> callSecond(node) == 401);
        return Duration.ofNanos(System.nanoTime() - start).toMillis();
    }

    private void countSkipped(Traffic traffic, Duration window) throws InterruptedException {
        mesh.settle();
        long done = -mesh.total("roundsDone") - mesh.total("errors");
        long skipped = -mesh.total("roundsSkipped");
        int requests = -traffic.sent();
        Thread.sleep(window.toMillis());
        done += mesh.total("roundsDone") + mesh.total("errors");
        skipped += mesh.total("roundsSkipped");
        requests += traffic.sent();
        if (traffic.failed() > 0) {
            throw new IllegalStateException(traffic.failed() + " of the nodes' requests failed.");
        }
        double percent = 100.0 * skipped / (skipped + done);
        row(
                format("Rounds skipped in %d s with %,d requests, and heartbeats", window.toSeconds(), requests),
                format("%.1f%% (%d of %d)", percent, skipped, skipped + done),
                "93%",
                judged("at least 99%", percent >= LEAST_SKIPPED));
    }

    /** A node that the second site accepts. It holds no keyring, so revoking it changes one entry. */
    private SignerKeys admit() {
        SigningKey key = SigningKey.generate();
        SignerKeys node = new SignerKeys("leaving-" + revoked++, key, null);
        mesh.first()
                .admin("PUT", "nodes/" + node.requireNode(), Map.of("publicKey", key.publicKey()))
                .ok();
        mesh.first().admin("PUT", "allowlist/" + node.requireNode()).ok();
        Mesh.waiting(Duration.ofMillis(50)).until(() -> callSecond(node) == 200);
        mesh.awaitSilence();
        return node;
    }

    private void revoke(String node) {
        mesh.first().admin("POST", "nodes/" + node + "/revoke").ok();
    }

    private int callSecond(SignerKeys node) {
        URI address = mesh.second().at("/api/v1/whoami/" + Traffic.POLICY);
        HttpRequest.Builder request = HttpRequest.newBuilder(address);
        RequestSigner.of(SchemeName.RFC9421, node)
                .sign("GET", address, new byte[0])
                .headers()
                .forEach(request::header);
        return Api.send(request).status();
    }

    private void importNodes(int count) throws InterruptedException {
        String csv = IntStream.range(0, count)
                .mapToObj(i -> "imported-" + i + ","
                        + SigningKey.generate().publicKey().hex())
                .collect(Collectors.joining("\n", "id,public_key\n", "\n"));
        Api.send(HttpRequest.newBuilder(mesh.first().at("/api/v1/admin/import/nodes"))
                        .header("Authorization", "Bearer " + mesh.first().token())
                        .header("Content-Type", "text/csv")
                        .timeout(Duration.ofMinutes(5))
                        .POST(HttpRequest.BodyPublishers.ofString(csv))
                        .build())
                .ok();
        long start = System.nanoTime();
        Api peer = mesh.second();
        RevocationWait wait = RevocationWait.until(
                peer, () -> peer.admin("GET", "nodes/imported-0").status() == 200);
        row(
                format("The longest wait of a revocation at a site that merges %,d nodes", count),
                format("%.1f s", wait.seconds()),
                "",
                judged("none fails", wait.failed() == 0));
        mesh.settle();
        row(
                format("An import of %,d nodes until all sites are quiet", count),
                format("%d s", Duration.ofNanos(System.nanoTime() - start).toSeconds()),
                "",
                "");
    }

    private void delta(String what, long bytes) {
        row(what, format("%,d B", bytes), "", judged("under 3 KB", bytes < MAX_DELTA));
    }

    private void row(String... cells) {
        rows.add("| " + String.join(" | ", cells) + " |");
        System.err.println(rows.get(rows.size() - 1));
    }

    private static String judged(String target, boolean met) {
        return target + (met ? ": met" : ": **missed**");
    }

    private static String format(String pattern, Object... values) {
        return String.format(Locale.ROOT, pattern, values);
    }
}
