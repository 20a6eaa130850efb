package dev.countersign.bench.main;

import dev.countersign.bench.Benchmark;
import dev.countersign.bench.Run;
import dev.countersign.bench.fleet.ConfigScaling;
import dev.countersign.bench.fleet.ImportLock;
import dev.countersign.bench.fleet.LargeViews;
import dev.countersign.bench.fleet.ReplicaChurn;
import dev.countersign.bench.fleet.Soak;
import dev.countersign.bench.fleet.ThousandClients;
import dev.countersign.bench.gossip.Gossip;
import dev.countersign.bench.http.OverHttp;
import dev.countersign.bench.http.ProxyFootprint;
import dev.countersign.bench.http.ProxySpeed;
import dev.countersign.bench.inprocess.InProcess;
import dev.countersign.bench.inprocess.NonceHeap;
import dev.countersign.bench.pages.Pages;
import dev.countersign.core.node.NodeKey;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.logging.LogManager;

/** Runs the benchmarks that the arguments name. Progress goes to standard error, and the report to standard output. */
public final class Bench {
    /** Runs only when it is named. */
    private static final String SOAK = "soak";

    private Bench() {}

    private static Map<String, Benchmark> benchmarks() {
        Map<String, Benchmark> all = new LinkedHashMap<>();
        all.put("verifier", InProcess::measure);
        all.put("workload-token", InProcess::workloadToken);
        all.put("heap", NonceHeap::measure);
        all.put("filter", OverHttp::filter);
        all.put("refusing", OverHttp::refusing);
        all.put("forward-auth", OverHttp::forwardAuth);
        all.put("gateway", OverHttp::gateway);
        all.put("proxy", ProxySpeed::measure);
        all.put("proxy-memory", ProxyFootprint::measure);
        all.put("database", OverHttp::database);
        all.put("fleet", ThousandClients::measure);
        all.put("replicas", ReplicaChurn::measure);
        all.put("views", LargeViews::measure);
        all.put("import", ImportLock::measure);
        all.put("config", ConfigScaling::measure);
        all.put("gossip", Gossip::measure);
        all.put("pages", Pages::measure);
        all.put(SOAK, Soak::measure);
        return all;
    }

    public static void main(String[] args) {
        Map<String, Benchmark> all = benchmarks();
        List<String> names = new ArrayList<>(List.of(args));
        boolean quick = names.remove("--quick");
        if (!all.keySet().containsAll(names)) {
            System.err.println("Usage: bench/run [--quick] [NAME...], with names from " + all.keySet());
            System.exit(2);
        }
        if (names.isEmpty()) {
            names.addAll(all.keySet());
            names.remove(SOAK);
        }
        // Lines are still made, and go nowhere.
        LogManager.getLogManager().reset();
        Runtime.getRuntime()
                .addShutdownHook(new Thread(
                        () -> ProcessHandle.current().descendants().forEach(ProcessHandle::destroyForcibly)));

        Run run = new Run(quick);
        names.forEach(name -> run.measure(name, Objects.requireNonNull(all.get(name))));
        System.out.printf(
                "%nJava %s, %d cores, Ed25519 %s.%s%n%n%s%n",
                Runtime.version(),
                Runtime.getRuntime().availableProcessors(),
                NodeKey.isAccelerated() ? "native" : "in Java",
                quick ? " A quick run: its figures mean nothing." : "",
                run.report());
        System.exit(run.failed() ? 1 : 0);
    }
}
