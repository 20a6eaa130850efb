package dev.countersign.bench.http;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.bench.Comparison;
import dev.countersign.bench.Run;
import dev.countersign.bench.Work;
import dev.countersign.e2e.Server;
import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.time.Duration;
import java.util.List;
import java.util.Map;

/** The comparisons that {@code wrk} drives. Each method is a benchmark. */
public final class OverHttp {
    private static final Duration TURN = Duration.ofSeconds(2);

    private OverHttp() {}

    public static void filter(Run run) throws Exception {
        LoadedSite site = LoadedSite.shared(run);
        Work off = site.accepting(site.callers().calling("/api/v1/whoami/off" + LoadedSite.TARGET));
        run.compare(
                new Comparison("`hmac-headers` over HTTP in `enforce`", whoami(site), "the same route in `off`", off, 0.9),
                Duration.ofSeconds(6),
                TURN);
    }

    public static void refusing(Run run) throws Exception {
        LoadedSite site = LoadedSite.shared(run);
        Work forged = site.refusing(Callers.forgers().calling(LoadedSite.WHOAMI));
        run.compare(
                new Comparison(
                        "Refusing forged `hmac-headers` over HTTP, hints on",
                        forged,
                        "accepting good ones",
                        whoami(site),
                        0.8),
                Duration.ofSeconds(6),
                TURN);
        // A refusal for a cheaper reason would flatter the figure.
        assertThat(site.server().api().admin("GET", "rejections").ok().json().findValuesAsText("reason"))
                .containsOnly("bad-signature");
    }

    public static void forwardAuth(Run run) throws Exception {
        LoadedSite site = LoadedSite.shared(run);
        Work ours = site.accepting(site.callers().behindProxy("/api/v1/forward-auth/enf", LoadedSite.TARGET));
        run.compare(
                new Comparison(
                        "Forward-auth with `hmac-headers`",
                        ours,
                        "Express with `hmac-auth-express`",
                        Express.start(run),
                        2),
                Duration.ofSeconds(6),
                TURN);
    }

    public static void gateway(Run run) throws Exception {
        LoadedSite site = LoadedSite.shared(run);
        Nginx upstream = Nginx.upstream(run);
        site.policy(
                "gate",
                Map.of(
                        "mode",
                        "enforce",
                        "schemes",
                        List.of("hmac-headers"),
                        "upstream",
                        "http://127.0.0.1:" + upstream.port()));
        String target = "/gateway/gate" + LoadedSite.TARGET;
        Work ours = site.accepting(site.callers().calling(target));
        Work plain = new Wrk(
                run.folder("wrk"),
                Nginx.proxy(run, upstream).port(),
                site.callers().calling(target),
                Wrk.Expected.ACCEPTED);
        ours.turn(Duration.ofSeconds(run.sized(12, 1)));
        run.compare(new Comparison("Gateway with `hmac-headers`", ours, "nginx as a plain proxy", plain, 0));
    }

    public static void database(Run run) throws Exception {
        // The library's defaults would skip the disk, which no real site may.
        EmbeddedPostgres postgres = run.closing(EmbeddedPostgres.builder()
                .setServerConfig("listen_addresses", "127.0.0.1")
                .setServerConfig("fsync", "on")
                .setServerConfig("synchronous_commit", "on")
                .setPGStartupWait(Duration.ofMinutes(1))
                .start());
        Server server = run.server("database")
                .set("DB_URL", "jdbc:postgresql://127.0.0.1:" + postgres.getPort() + "/postgres")
                .set("DB_USER", "postgres")
                .set("REPLAY_STORE", "database")
                .start();
        Work database = whoami(LoadedSite.warmedUp(run, server));
        run.compare(
                new Comparison(
                        "The `database` store at 64 connections",
                        database,
                        "the `memory` store",
                        whoami(LoadedSite.shared(run)),
                        0.6),
                TURN,
                TURN);
    }

    private static Work whoami(LoadedSite site) throws Exception {
        return site.accepting(site.callers().calling(LoadedSite.WHOAMI));
    }
}
