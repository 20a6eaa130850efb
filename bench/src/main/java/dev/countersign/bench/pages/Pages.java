package dev.countersign.bench.pages;

import dev.countersign.bench.Comparison;
import dev.countersign.bench.Run;
import dev.countersign.bench.Work;
import dev.countersign.e2e.Server;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.Function;

/** Each page with 10,000 nodes and 100,000 rejections, against the same page with 100 of each. */
public final class Pages {
    private static final double GOAL = 1 / 3.0;
    private static final Duration TURN = Duration.ofMillis(150);

    /**
     * The quick compiler, with which two servers reach their steady speed within the run. H2 must not answer a repeated
     * query from memory, which it could not do on a site that is in use.
     */
    private static final String JAVA_OPTIONS = Server.JAVA_OPTIONS + " -Dh2.queryCacheSize=0";

    /** A view, and a text that it shows only if it has its data. */
    private record View(String name, String address, String shows) {}

    private static final List<View> VIEWS = List.of(
            new View("Overview", "index.xhtml", "cannot rotate"),
            new View("Nodes", "nodes.xhtml", "host-00025"),
            new View("Nodes, searched", "nodes.xhtml?search=host-00042", "node.xhtml?id=host-00042"),
            new View("Nodes, pending", "nodes.xhtml?status=pending", "Approve"),
            new View("Nodes, unreachable", "nodes.xhtml?status=active&condition=unreachable", "node.xhtml?id=host-"),
            new View("One node", "node.xhtml?id=host-00001", "bad-signature"),
            new View("Allowlist", "allowlist.xhtml", "host-00025"),
            new View("Tickets", "tickets.xhtml", "host-"),
            new View("Rejections", "rejections.xhtml", "rejection.xhtml?id="),
            new View(
                    "Rejections, filtered",
                    "rejections.xhtml?policy=reports&reason=replay&from=1d",
                    "rejection.xhtml?id="),
            new View("One rejection", "rejection.xhtml?id=0000000000000001", "expected to be signed"),
            new View("Rotation", "keyrings.xhtml", "blocked"),
            new View("One keyring, held by all", "keyring.xhtml?id=fleet", "host-00025"),
            new View("Policies", "policies.xhtml", "reports"),
            new View("One soft policy", "policy.xhtml?id=reports", "rejection.xhtml?id="),
            new View("Audit", "audit.xhtml", "host-"));

    private Pages() {}

    public static void measure(Run run) throws Exception {
        Path model = ModelSite.make(run);
        Server largeServer = launch(run, model, run.sized(10_000, 1_000), run.sized(100_000, 1_000));
        Server smallServer = launch(run, model, 100, 100);
        Reader large = new Reader(largeServer.awaitReady());
        Reader small = new Reader(smallServer.awaitReady());
        for (int round = 0; round < run.sized(30, 0); round++) {
            for (View view : VIEWS) {
                large.get(view.address(), view.shows());
                small.get(view.address(), view.shows());
            }
        }

        for (View view : VIEWS) {
            compare(run, view.name(), large, small, GOAL, reader -> reader.loading(view.address(), view.shows()));
        }
        compare(
                run,
                "Sorting rejections by count",
                large,
                small,
                0,
                reader -> reader.sorting("rejections.xhtml", "Count"));
        compare(
                run,
                "Sorting nodes by last heartbeat",
                large,
                small,
                0,
                reader -> reader.sorting("nodes.xhtml", "Last heartbeat"));
        run.note(
                "Right after a step, when no summary of it is at hand, a keyring's page took %d ms on the large site and %d ms on the small one.",
                afterStep(largeServer, large), afterStep(smallServer, small));
    }

    private static Server launch(Run run, Path model, int nodes, int rejections) throws Exception {
        Path home = run.folder("pages");
        new GrownSite(model, home).grow(nodes, rejections);
        return run.server("pages")
                .set("JAVA_OPTIONS", JAVA_OPTIONS)
                .set("HOME", home.toString())
                .launch();
    }

    private static void compare(
            Run run, String name, Reader large, Reader small, double goal, Function<Reader, Work> work) {
        run.compare(
                new Comparison("Console: " + name, work.apply(large), "100 of each", work.apply(small), goal),
                TURN.multipliedBy(2),
                TURN);
    }

    private static long afterStep(Server server, Reader reader) throws Exception {
        server.api()
                .admin("POST", "keyrings/fleet/versions/2/promote", "{\"force\": true}")
                .ok();
        long start = System.nanoTime();
        reader.get("keyring.xhtml?id=fleet", "Retire version 1");
        return Duration.ofNanos(System.nanoTime() - start).toMillis();
    }
}
