package dev.countersign.ejb.timer;

import dev.countersign.core.ProblemException;
import java.util.logging.Level;
import java.util.logging.Logger;

/** Recurring work that survives its failures, and logs the first of each run of them. */
public final class Task implements Runnable {
    private static final Logger LOG = Logger.getLogger(Task.class.getName());

    private final String name;
    private final Runnable work;
    private volatile boolean failing;

    public Task(String name, Runnable work) {
        this.name = name;
        this.work = work;
    }

    @Override
    public void run() {
        try {
            work.run();
            if (failing) {
                LOG.info(name + " works again.");
            }
            failing = false;
        } catch (RuntimeException e) {
            if (!failing) {
                LOG.log(
                        Level.WARNING,
                        name + " failed, and will be tried again: " + e.getMessage(),
                        e instanceof ProblemException ? null : e);
            }
            failing = true;
        }
    }
}
