package dev.countersign.web.site;

import dev.countersign.ejb.discovery.Discovery;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.context.Initialized;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Inject;
import jakarta.servlet.ServletContext;

/** Tells discovery where this WAR serves. */
@ApplicationScoped
public class ContextRoot {
    @Inject
    Discovery discovery;

    void report(@Observes @Initialized(ApplicationScoped.class) ServletContext context) {
        discovery.setContextRoot(context.getContextPath());
    }
}
