package dev.countersign.ejb.operations.monitoring;

import dev.countersign.core.health.SiteHealth;
import dev.countersign.ejb.security.access.Actor;
import dev.countersign.ejb.security.access.RequiresRole;
import dev.countersign.ejb.security.access.Role;
import dev.countersign.ejb.security.access.RoleCheck;
import jakarta.ejb.Stateless;
import jakarta.ejb.TransactionManagement;
import jakarta.ejb.TransactionManagementType;
import jakarta.inject.Inject;
import jakarta.interceptor.Interceptors;

/** Reports the site's health to administrators. */
@Stateless
@TransactionManagement(TransactionManagementType.BEAN)
@Interceptors(RoleCheck.class)
public class HealthService {
    @Inject
    HealthMonitor monitor;

    @RequiresRole(Role.VIEWER)
    public SiteHealth status(Actor actor) {
        return monitor.check();
    }
}
