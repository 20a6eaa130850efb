package dev.countersign.bench.http;

import dev.countersign.bench.Run;
import dev.countersign.bench.Work;
import dev.countersign.e2e.Server;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** A started server with its callers, and the policies {@code enf} and {@code off}, whose names are of one length. */
record LoadedSite(Run run, Server server, Callers callers) {
    static final String TARGET = "/v1/orders?page=2";
    static final String WHOAMI = "/api/v1/whoami/enf" + TARGET;

    /** On the shared server, which is warmed up once for all benchmarks. */
    static LoadedSite shared(Run run) throws Exception {
        return run.once(LoadedSite.class, () -> warmedUp(run, run.sharedServer()));
    }

    static LoadedSite warmedUp(Run run, Server server) throws Exception {
        LoadedSite site = new LoadedSite(run, server, Callers.register(server.api()));
        site.policy("enf", Map.of("mode", "enforce", "schemes", List.of("hmac-headers")));
        site.policy("off", Map.of("mode", "off", "schemes", List.of("hmac-headers")));
        // The first request loads so many classes that a turn could pass without an answer.
        server.api().get("/api/v1/whoami/off").ok();
        site.warmed(site.accepting(site.callers.calling(WHOAMI)));
        return site;
    }

    /** Runs the work until the server's compiler has caught up with it. */
    Work warmed(Work work) throws Exception {
        WarmUp.untilCompiled(server.pid(), work, run.sized(Duration.ofMinutes(5), Duration.ZERO));
        return work;
    }

    void policy(String name, Map<String, ?> fields) {
        server.api().admin("PUT", "policies/" + name, fields).ok();
    }

    Work accepting(Supplier<byte[]> requests) throws IOException {
        return new Wrk(run.folder("wrk"), server.url().getPort(), requests, Wrk.Expected.ACCEPTED);
    }

    Work refusing(Supplier<byte[]> requests) throws IOException {
        return new Wrk(run.folder("wrk"), server.url().getPort(), requests, Wrk.Expected.REFUSED);
    }
}
