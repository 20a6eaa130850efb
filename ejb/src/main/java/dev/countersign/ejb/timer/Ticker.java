package dev.countersign.ejb.timer;

import dev.countersign.ejb.site.Lifecycle;
import jakarta.ejb.ConcurrencyManagement;
import jakarta.ejb.ConcurrencyManagementType;
import jakarta.ejb.DependsOn;
import jakarta.ejb.Schedule;
import jakarta.ejb.Singleton;
import jakarta.ejb.TransactionManagement;
import jakarta.ejb.TransactionManagementType;
import jakarta.inject.Inject;

/** The EJB timer. It is not persistent and runs on every instance; the {@link Lease} decides who acts. */
@Singleton
@DependsOn("Boot")
@ConcurrencyManagement(ConcurrencyManagementType.BEAN)
@TransactionManagement(TransactionManagementType.BEAN)
public class Ticker {
    @Inject
    Lifecycle lifecycle;

    @Inject
    Duties duties;

    @Schedule(hour = "*", minute = "*", second = "*", persistent = false)
    void tick() {
        if (lifecycle.isRunning()) {
            duties.tick();
        }
    }
}
