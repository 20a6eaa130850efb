package dev.countersign.bench.inprocess;

import dev.countersign.bench.Comparison;
import dev.countersign.bench.NpmPeers;
import dev.countersign.bench.Run;
import dev.countersign.bench.Work;
import java.io.IOException;
import java.time.Duration;

/** The comparisons that need no server. */
public final class InProcess {
    private static final String PEER = "npm `http-message-signatures`";

    private InProcess() {}

    public static void measure(Run run) throws IOException, InterruptedException {
        run.closing(Verifying::forgetSites);
        Work hmac = new JmhWork("verify", Workload.RFC9421_HMAC);
        Work ed25519 = new JmhWork("verify", Workload.RFC9421_ED25519);
        compare(run, new Comparison("`rfc9421` hmac-sha256 in process", hmac, PEER, peer(run, "hmac-sha256"), 10));
        compare(run, new Comparison("`rfc9421` ed25519 in process", ed25519, PEER, peer(run, "ed25519"), 3));
        compare(
                run,
                new Comparison(
                        "`rfc9421` ed25519 in process",
                        ed25519,
                        "the bare signature check",
                        new JmhWork("bareSignature", Workload.RFC9421_ED25519),
                        0.9));
        compare(
                run,
                new Comparison(
                        "10,000 nodes and 3 million live nonces, hmac-sha256 in process",
                        new JmhWork("verify", Workload.LARGE_FLEET_HMAC),
                        "10 nodes and none",
                        hmac,
                        0.8));
        compare(
                run,
                new Comparison(
                        "10,000 nodes and 3 million live nonces, ed25519 in process",
                        new JmhWork("verify", Workload.LARGE_FLEET_ED25519),
                        "10 nodes and none",
                        ed25519,
                        0.8));
        compare(
                run,
                new Comparison(
                        "Refusing forged `hmac-headers` in process, hints on",
                        new JmhWork("verifyAndRecord", Workload.FORGED_HMAC_HEADERS),
                        "accepting good ones",
                        new JmhWork("verifyAndRecord", Workload.HMAC_HEADERS),
                        0.8));
        compare(
                run,
                new Comparison(
                        "Reading and writing a structured field",
                        new JmhWork("ownFields", Workload.RFC9421_HMAC),
                        "`org.greenbytes.http:structured-fields`",
                        new JmhWork("libraryFields", Workload.RFC9421_HMAC),
                        0));
    }

    public static void workloadToken(Run run) {
        run.closing(Verifying::forgetSites);
        compare(
                run,
                new Comparison(
                        "`rfc9421` ed25519 with a cached workload token, in process",
                        new JmhWork("verify", Workload.WORKLOAD_TOKEN),
                        "a pinned key",
                        new JmhWork("verify", Workload.RFC9421_ED25519),
                        0.85));
    }

    private static void compare(Run run, Comparison comparison) {
        // Node.js takes longer to settle, and the rows that follow its own find the verifier warm.
        int warmUp = comparison.other() instanceof NodeWork ? 5 : 2;
        run.compare(comparison, Duration.ofSeconds(warmUp), Duration.ofMillis(250));
    }

    private static Work peer(Run run, String algorithm) throws IOException, InterruptedException {
        return run.closing(new NodeWork(NpmPeers.start("message-signatures.mjs", algorithm)));
    }
}
