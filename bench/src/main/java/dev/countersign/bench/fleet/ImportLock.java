package dev.countersign.bench.fleet;

import dev.countersign.bench.RevocationWait;
import dev.countersign.bench.Run;
import dev.countersign.e2e.Api;
import dev.countersign.e2e.Server;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;

/**
 * How long an import keeps other changes out. {@code BENCH_RELEASE} names a built checkout of the first release to compare with.
 */
public final class ImportLock {
    private ImportLock() {}

    public static void measure(Run run) throws Exception {
        int rows = run.sized(10_000, 200);
        String file = ImportedFleet.file(0, rows);
        double ours = longestGap(run, "This build", run.server("import"), file);
        String release = System.getenv("BENCH_RELEASE");
        if (release != null) {
            double theirs = longestGap(
                    run, "The first release", run.server("import-release").via(Path.of(release, "deploy/run")), file);
            run.note("That is %.2f of the first release's time (goal: at most 0.10).", ours / theirs);
        }
    }

    private static double longestGap(Run run, String name, Server server, String file) throws Exception {
        Api api = server.start().api();
        api.admin("PUT", "nodes/probe", "{}").ok();
        api.admin("POST", "nodes/probe/revoke").ok();
        long start = System.nanoTime();
        CompletableFuture<Void> importing = CompletableFuture.runAsync(() -> ImportedFleet.send(api, file));
        RevocationWait wait = RevocationWait.until(api, importing::isDone);
        importing.join();
        run.note(
                "%s imported %,d rows with keys in %.1f s. Revocations were held up for at most %.1f s, and %d failed.",
                name, file.lines().count() - 1, (System.nanoTime() - start) / 1e9, wait.seconds(), wait.failed());
        server.kill();
        return wait.seconds();
    }
}
