package dev.countersign.bench.fleet;

import dev.countersign.client.HeartbeatListener;
import dev.countersign.client.NodeState;
import dev.countersign.core.ProblemException;
import java.util.Queue;

/** Adds each failed heartbeat to a benchmark's failures. */
record FailureCounter(Queue<String> failures) implements HeartbeatListener {
    @Override
    public void use(NodeState state) {}

    @Override
    public void failed(ProblemException problem) {
        failures.add("a heartbeat: " + problem.getMessage());
    }
}
