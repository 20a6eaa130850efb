package dev.countersign.ejb.operations.rejection;

import dev.countersign.core.ProblemException;
import dev.countersign.core.rejection.RejectionIds;
import dev.countersign.ejb.platform.database.Database;
import dev.countersign.ejb.platform.database.Page;
import dev.countersign.ejb.platform.database.PageRequest;
import dev.countersign.ejb.platform.database.TimeCursor;
import dev.countersign.ejb.policy.service.ServiceCallHandler;
import dev.countersign.ejb.security.access.Actor;
import dev.countersign.ejb.security.access.RequiresRole;
import dev.countersign.ejb.security.access.Role;
import dev.countersign.ejb.security.access.RoleCheck;
import dev.countersign.ejb.verification.InstanceVerifier;
import dev.countersign.ejb.verification.RejectionRow;
import jakarta.ejb.Stateless;
import jakarta.ejb.TransactionManagement;
import jakarta.ejb.TransactionManagementType;
import jakarta.inject.Inject;
import jakarta.interceptor.Interceptors;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Reads rejections for administrators. Only pruning removes one. */
@Stateless
@TransactionManagement(TransactionManagementType.BEAN)
@Interceptors(RoleCheck.class)
public class RejectionService {
    private static final Pattern GROUP_ID = Pattern.compile("[0-9a-f]{16}");

    @Inject
    Database database;

    @Inject
    InstanceVerifier verification;

    @Inject
    ServiceCallHandler services;

    /** The latest first. */
    @RequiresRole(Role.VIEWER)
    public Page<RejectionView> list(Actor actor, RejectionFilter filter, PageRequest page) {
        TimeCursor after = TimeCursor.of(page);
        return database.read(em -> page.of(
                        filter.query(
                                        em,
                                        "",
                                        "lastSeen <= :time and (lastSeen < :time or id < :id)",
                                        "order by lastSeen desc, id desc",
                                        RejectionRow.class)
                                .setParameter("time", after.time())
                                .setParameter(
                                        "id",
                                        HexFormat.of().toHexDigits(after.id().getLeastSignificantBits())),
                        row -> new TimeCursor(
                                        row.rejection().lastSeen(),
                                        new UUID(0, HexFormat.fromHexDigitsToLong(row.id())))
                                .toString())
                .map(RejectionView::of));
    }

    /**
     * Takes a rejection's own id, or that of a {@code Countersign-Rejection} header. For the latter, the request and the
     * hint are that request's, or absent.
     */
    @RequiresRole(Role.VIEWER)
    public RejectionView get(Actor actor, String id) {
        String plain = RejectionIds.pasted(id);
        List<RejectionIds.Parts> own = List.of(verification.ids().parts(plain));
        Optional<RejectionView> found = find(own);
        if (found.isPresent() && found.get().request() == null) {
            // The group may be stored already, and this request not yet.
            verification.tryFlush();
            found = find(own);
        }
        return found.or(() -> find(services.storedIds(plain)))
                .orElseThrow(() -> ProblemException.notFound("rejection", id));
    }

    private Optional<RejectionView> find(List<RejectionIds.Parts> candidates) {
        Map<String, RejectionIds.Parts> byGroup = candidates.stream()
                .filter(parts -> GROUP_ID.matcher(parts.group()).matches())
                .collect(Collectors.toMap(RejectionIds.Parts::group, parts -> parts, (one, same) -> one));
        return byGroup.isEmpty()
                ? Optional.empty()
                : database.read(em -> em
                        .createQuery("from RejectionRow where id in :ids", RejectionRow.class)
                        .setParameter("ids", byGroup.keySet())
                        .getResultList()
                        .stream()
                        .findFirst()
                        .map(row -> RejectionView.of(
                                row,
                                Objects.requireNonNull(byGroup.get(row.id())).sample())));
    }
}
