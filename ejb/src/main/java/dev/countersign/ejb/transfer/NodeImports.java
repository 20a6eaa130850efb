package dev.countersign.ejb.transfer;

import dev.countersign.ejb.access.Actor;
import dev.countersign.ejb.access.Needs;
import dev.countersign.ejb.access.Role;
import dev.countersign.ejb.access.RoleCheck;
import dev.countersign.ejb.trust.TrustStore;
import jakarta.ejb.Stateless;
import jakarta.ejb.TransactionManagement;
import jakarta.ejb.TransactionManagementType;
import jakarta.inject.Inject;
import jakarta.interceptor.Interceptors;
import jakarta.persistence.FlushModeType;
import org.jspecify.annotations.Nullable;

/** Makes and allowlists the nodes of a CSV file, all or none. */
@Stateless
@TransactionManagement(TransactionManagementType.BEAN)
@Interceptors(RoleCheck.class)
public class NodeImports {
    public static final int MAX_BYTES = 8 << 20;

    @Inject
    TrustStore store;

    /** Changes nothing. Bad rows are listed in the report; a file that has no rows to judge is a problem. */
    @Needs(Role.ADMIN)
    public ImportReport preview(Actor actor, byte[] bytes, @Nullable String charset) {
        return new ImportPlan(new NodeFile(bytes, charset), store.snapshot()).report(false);
    }

    /** Refuses the whole file if any row is bad. */
    @Needs(Role.ADMIN)
    public ImportReport apply(Actor actor, byte[] bytes, @Nullable String charset) {
        NodeFile file = new NodeFile(bytes, charset);
        return store.edit(actor, edit -> {
            ImportPlan plan = new ImportPlan(file, edit.trust());
            ImportReport report = plan.report(true).requireValid();
            // Otherwise each statement that an observer runs would first inspect every row written so far.
            edit.em().setFlushMode(FlushModeType.COMMIT);
            plan.changes().forEach(edit::apply);
            edit.em().setFlushMode(FlushModeType.AUTO);
            report.rows().stream()
                    .filter(row -> row.effect() != ImportReport.Effect.NONE)
                    .forEach(row -> edit.audit("node.import", row.id(), row.changes()));
            return report;
        });
    }
}
