package dev.countersign.ejb.timer;

import jakarta.annotation.PostConstruct;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.inject.Any;
import jakarta.enterprise.inject.Instance;
import jakarta.inject.Inject;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;

/** Runs the duties that are due. One that fails does not stop the others. */
@ApplicationScoped
public class Duties {
    private final Map<Duty, Task> tasks = new LinkedHashMap<>();
    private final Map<Duty, Instant> lastRuns = new HashMap<>();
    private final Lock ticking = new ReentrantLock();

    @Inject
    @Any
    Instance<Duty> all;

    @Inject
    Lease lease;

    @Inject
    Clock clock;

    @PostConstruct
    void find() {
        all.handles().forEach(handle -> {
            Duty duty = handle.get();
            Runnable work = duty.needsLease() ? () -> lease.act(duty::run) : duty::run;
            tasks.put(duty, new Task(handle.getBean().getBeanClass().getSimpleName(), work));
        });
    }

    /** Does nothing while the previous tick is still running. */
    public void tick() {
        if (!ticking.tryLock()) {
            return;
        }
        try {
            boolean leading = lease.keep();
            tasks.forEach((duty, task) -> {
                if ((leading || !duty.needsLease()) && isDue(duty)) {
                    lastRuns.put(duty, clock.instant());
                    task.run();
                }
            });
        } finally {
            ticking.unlock();
        }
    }

    private boolean isDue(Duty duty) {
        Instant last = lastRuns.get(duty);
        // Ticks are not exactly a second apart, and the clock may have been set back.
        return last == null
                || Duration.between(last, clock.instant()).abs().plusMillis(500).compareTo(duty.every()) >= 0;
    }
}
