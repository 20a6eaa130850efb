package dev.countersign.client;

import dev.countersign.core.ProblemException;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** Keeps the failures and notices that it is given. */
final class RecordingListener implements HeartbeatListener {
    final List<String> said = new CopyOnWriteArrayList<>();

    @Override
    public void use(NodeState state) {}

    @Override
    public void failed(ProblemException problem) {
        said.add(problem.getMessage());
    }

    @Override
    public void notice(String text) {
        said.add(text);
    }
}
