package dev.countersign.ejb.operations.transfer;

import dev.countersign.core.json.FieldChange;
import dev.countersign.ejb.fleet.heartbeat.PresenceView;
import dev.countersign.ejb.fleet.node.NodeService;
import dev.countersign.ejb.fleet.node.NodeView;
import dev.countersign.ejb.operations.rejection.RejectionFilter;
import dev.countersign.ejb.operations.rejection.RejectionService;
import dev.countersign.ejb.operations.rejection.RejectionView;
import dev.countersign.ejb.operations.transfer.CsvExport.Field;
import dev.countersign.ejb.platform.database.Database;
import dev.countersign.ejb.platform.database.Page;
import dev.countersign.ejb.security.access.Actor;
import dev.countersign.ejb.security.access.RequiresRole;
import dev.countersign.ejb.security.access.Role;
import dev.countersign.ejb.security.access.RoleCheck;
import dev.countersign.ejb.security.audit.AuditEntry;
import dev.countersign.ejb.security.audit.AuditFilter;
import dev.countersign.ejb.security.audit.AuditLog;
import dev.countersign.ejb.security.audit.AuditRow;
import jakarta.ejb.Stateless;
import jakarta.ejb.TransactionManagement;
import jakarta.ejb.TransactionManagementType;
import jakarta.inject.Inject;
import jakarta.interceptor.Interceptors;
import java.time.Clock;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Exports to CSV what a viewer can list anyway. Taking a copy is audited. */
@Stateless
@TransactionManagement(TransactionManagementType.BEAN)
@Interceptors(RoleCheck.class)
public class ExportService {
    private static final List<Field<NodeView>> NODE_FIELDS = List.of(
            new Field<>(NodeFile.ID, NodeView::id),
            new Field<>(NodeFile.PUBLIC_KEY, NodeView::publicKey),
            new Field<>(NodeFile.KEYRING, NodeView::keyring),
            new Field<>("status", NodeView::status),
            new Field<>("allowlisted", NodeView::allowlisted),
            new Field<>("role", NodeView::role),
            new Field<>("fingerprint", NodeView::fingerprint),
            heartbeat("health", PresenceView::health),
            heartbeat("last_heartbeat", PresenceView::lastSeen),
            heartbeat("clock_offset_ms", PresenceView::clockOffsetMillis));

    private static final List<Field<RejectionView>> REJECTION_FIELDS = List.of(
            new Field<>("id", RejectionView::id),
            new Field<>("first_seen", RejectionView::firstSeen),
            new Field<>("last_seen", RejectionView::lastSeen),
            new Field<>("count", RejectionView::count),
            new Field<>("policy", RejectionView::policy),
            new Field<>("scheme", RejectionView::scheme),
            new Field<>("reason", RejectionView::reason),
            new Field<>("hint", RejectionView::hint),
            new Field<>("claimed_node", RejectionView::claimedNode),
            new Field<>("source", RejectionView::source),
            new Field<>("passed_on", RejectionView::passedOn),
            new Field<>("request", RejectionView::request),
            new Field<>("explanation", RejectionView::explanation));

    private static final List<Field<AuditEntry>> AUDIT_FIELDS = List.of(
            new Field<>("time", AuditEntry::time),
            new Field<>("actor", AuditEntry::actor),
            new Field<>("source", AuditEntry::source),
            new Field<>("action", AuditEntry::action),
            new Field<>("subject", AuditEntry::subject),
            new Field<>("detail", AuditEntry::detail),
            new Field<>("changes", ExportService::changes));

    @Inject
    NodeService nodes;

    @Inject
    RejectionService rejections;

    @Inject
    AuditLog audit;

    @Inject
    Database database;

    @Inject
    Clock clock;

    @RequiresRole(Role.VIEWER)
    public CsvExport nodes(Actor actor) {
        return new CsvExport(begin(actor, "nodes"), NODE_FIELDS, page -> nodes.list(actor, page));
    }

    @RequiresRole(Role.VIEWER)
    public CsvExport rejections(Actor actor, RejectionFilter filter) {
        return rejections(actor, filter, null);
    }

    /** Without those first seen after {@code until}. */
    @RequiresRole(Role.VIEWER)
    public CsvExport rejections(Actor actor, RejectionFilter filter, @Nullable Instant until) {
        return new CsvExport(begin(actor, "rejections"), REJECTION_FIELDS, request -> {
            Page<RejectionView> page = rejections.list(actor, filter, request);
            List<RejectionView> kept = page.items().stream()
                    .filter(rejection -> until == null || !rejection.firstSeen().isAfter(until))
                    .toList();
            return new Page<>(kept, page.next());
        });
    }

    @RequiresRole(Role.VIEWER)
    public CsvExport audit(Actor actor, AuditFilter filter) {
        return new CsvExport(begin(actor, "audit"), AUDIT_FIELDS, page -> audit.list(actor, filter, page));
    }

    /** Audits the export, and names its file. */
    private String begin(Actor actor, String what) {
        Instant now = clock.instant();
        database.write(em -> em.persist(new AuditRow(now, actor, "export.download", what, "")));
        return "countersign-" + what + "-" + LocalDate.ofInstant(now, ZoneOffset.UTC) + ".csv";
    }

    private static String changes(AuditEntry entry) {
        return entry.changes().stream()
                .map(FieldChange::describe)
                .collect(Collectors.joining("\n", "", entry.moreChanges() ? "\nand more" : ""));
    }

    private static Field<NodeView> heartbeat(String name, Function<PresenceView, Object> cell) {
        return new Field<>(
                name, node -> Optional.ofNullable(node.heartbeat()).map(cell).orElse(""));
    }
}
