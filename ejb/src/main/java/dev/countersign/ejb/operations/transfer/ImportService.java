package dev.countersign.ejb.operations.transfer;

import dev.countersign.core.ProblemException;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.ejb.peer.SiteMapCache;
import dev.countersign.ejb.security.access.Actor;
import dev.countersign.ejb.security.access.RequiresRole;
import dev.countersign.ejb.security.access.Role;
import dev.countersign.ejb.security.access.RoleCheck;
import dev.countersign.ejb.security.access.Scoped;
import dev.countersign.ejb.security.audit.AuditRow;
import dev.countersign.ejb.trust.TrustStore;
import jakarta.ejb.Stateless;
import jakarta.ejb.TransactionManagement;
import jakarta.ejb.TransactionManagementType;
import jakarta.inject.Inject;
import jakarta.interceptor.Interceptors;
import jakarta.persistence.EntityManager;
import java.time.Clock;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import org.jspecify.annotations.Nullable;

/** Makes and allowlists the nodes of a CSV file, all or none. */
@Stateless
@TransactionManagement(TransactionManagementType.BEAN)
@Interceptors(RoleCheck.class)
public class ImportService {
    public static final int MAX_BYTES = 8 << 20;

    private static final int MAX_PLANS = 3;
    private static final int BATCH = 500;

    @Inject
    TrustStore store;

    @Inject
    SiteMapCache sites;

    @Inject
    Clock clock;

    /** Changes nothing. Bad rows are listed in the report; a file that has no rows to check is refused. */
    @RequiresRole(value = Role.ADMIN, scoped = Scoped.BY_CHANGES)
    public ImportReport preview(Actor actor, byte[] bytes, @Nullable String charset) {
        TrustSnapshot trust = store.snapshot();
        ImportPlan plan = new ImportPlan(
                new NodeFile(bytes, charset), trust, sites.map().peers().keySet());
        store.checkScope(actor, trust, plan.changes());
        return plan.report(false);
    }

    /** Refuses the whole file if any row is bad, or if {@code previewed} is given and is no longer its plan. */
    @RequiresRole(value = Role.ADMIN, scoped = Scoped.BY_CHANGES)
    public ImportReport apply(Actor actor, byte[] bytes, @Nullable String charset, @Nullable String previewed) {
        NodeFile file = new NodeFile(bytes, charset);
        for (int plans = 0; plans < MAX_PLANS; plans++) {
            // Checking keys and writing the audit log take most of the time, and neither needs the lock on trust.
            store.refresh();
            ImportPlan plan =
                    new ImportPlan(file, store.snapshot(), sites.map().peers().keySet());
            ImportReport report = plan.report(true).requireValid().requirePlan(previewed);
            try {
                return store.edit(actor, em -> audit(em, actor, plan, report), edit -> {
                    if (!plan.holdsIn(edit.trust())) {
                        throw new OutdatedPlanException();
                    }
                    edit.applyAll(plan.changes());
                    return report;
                });
            } catch (OutdatedPlanException e) {
                // The transaction was rolled back, and the file is checked again.
            }
        }
        throw ProblemException.conflict("Nothing was imported, since nodes of the file kept changing. Try again.");
    }

    private void audit(EntityManager em, Actor actor, ImportPlan plan, ImportReport report) {
        Instant now = clock.instant().truncatedTo(ChronoUnit.MILLIS);
        int written = 0;
        for (ImportReport.ImportedRow row : report.rows()) {
            if (row.effect() != ImportReport.Effect.NONE) {
                em.persist(new AuditRow(now, actor, "node.import", row.id(), row.changes())
                        .withChanges(plan.fieldChanges(row.id())));
                if (++written % BATCH == 0) {
                    em.flush();
                    em.clear();
                }
            }
        }
        em.flush();
        em.clear();
    }

    /** Trust changed between making the plan and taking the lock. */
    private static final class OutdatedPlanException extends RuntimeException {
        private static final long serialVersionUID = 1;
    }
}
