package dev.countersign.ejb.timer;

import jakarta.enterprise.context.ApplicationScoped;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;

/**
 * Loops that must not queue behind the timer's duties, each on its own thread. The threads are our own because a
 * server's managed executor may refuse work while the application is still deploying or already stopping.
 */
@ApplicationScoped
public class Background {
    private static final Duration GRACE = Duration.ofSeconds(5);

    private final List<ExecutorService> loops = new CopyOnWriteArrayList<>();

    /** Runs {@code work} again and again, with {@code pause} between runs, until the instance stops. */
    public void every(Duration pause, String name, Runnable work) {
        ScheduledExecutorService loop = Executors.newSingleThreadScheduledExecutor(threads(name));
        loops.add(loop);
        Future<?> unused = loop.scheduleWithFixedDelay(
                new Task(name, work), pause.toMillis(), pause.toMillis(), TimeUnit.MILLISECONDS);
    }

    /** Makes daemon threads that see the application's classes. */
    public static ThreadFactory threads(String name) {
        return work -> {
            Thread thread = new Thread(work, "countersign: " + name);
            thread.setContextClassLoader(Background.class.getClassLoader());
            thread.setDaemon(true);
            return thread;
        };
    }

    /** Waits for the runs under way. It does not interrupt them, since that would close H2's file. */
    public void stop() {
        loops.forEach(ExecutorService::shutdown);
        long deadline = System.nanoTime() + GRACE.toNanos();
        try {
            for (ExecutorService loop : loops) {
                loop.awaitTermination(deadline - System.nanoTime(), TimeUnit.NANOSECONDS);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        loops.clear();
    }
}
