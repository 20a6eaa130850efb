package dev.countersign.ejb.site;

import dev.countersign.ejb.database.Database;
import dev.countersign.ejb.timer.Background;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.event.Event;
import jakarta.inject.Inject;
import java.util.logging.Level;
import java.util.logging.Logger;

/** Starts and stops this instance, in order. */
@ApplicationScoped
public class Lifecycle {
    private static final Logger LOG = Logger.getLogger(Lifecycle.class.getName());

    private volatile boolean running;

    @Inject
    Database database;

    @Inject
    Site site;

    @Inject
    Background background;

    @Inject
    Event<Started> started;

    @Inject
    Event<Stopping> stopping;

    public void start() {
        try {
            database.open();
            site.open();
            started.fire(new Started());
            running = true;
        } catch (RuntimeException | Error e) {
            background.stop();
            database.close();
            throw e;
        }
    }

    public void stop() {
        running = false;
        background.stop();
        try {
            stopping.fire(new Stopping());
        } catch (RuntimeException e) {
            LOG.log(Level.WARNING, "Not all that was buffered could be written: {0}", e.getMessage());
        } finally {
            database.close();
        }
    }

    public boolean isRunning() {
        return running;
    }
}
