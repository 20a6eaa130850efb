package dev.countersign.client;

import dev.countersign.core.ProblemException;

/** Receives a node's new secrets and its heartbeat failures. It is called on the thread that sends the heartbeats. */
@FunctionalInterface
public interface HeartbeatListener {
    /**
     * Called at the start, and whenever the node's keyrings or standing have changed. The state is on the disk by then. The
     * site is told that the node has these versions only after this returns; if it throws, it is called again after the
     * next heartbeat. A node that is not admitted has no keyrings.
     */
    void use(NodeState state) throws Exception;

    /** A heartbeat or {@link #use} has failed, and will be tried again. Not called for the same failure twice in a row. */
    default void failed(ProblemException problem) {
        System.getLogger(Heartbeats.class.getName()).log(System.Logger.Level.WARNING, problem.getMessage());
    }

    /** Something worth a line in a log, such as a new key or the reason why a key is not replaced yet. */
    default void notice(String text) {
        System.getLogger(Heartbeats.class.getName()).log(System.Logger.Level.INFO, text);
    }

    /** Called at the first success after a failure. */
    default void recovered() {
        System.getLogger(Heartbeats.class.getName()).log(System.Logger.Level.INFO, "Heartbeats work again.");
    }
}
