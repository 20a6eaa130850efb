package dev.countersign.ejb.security.audit;

import dev.countersign.core.json.FieldChange;
import java.time.Instant;
import java.util.List;
import java.util.UUID;

/**
 * One entry of the audit log.
 *
 * @param action the concept and the verb, such as {@code node.revoke}
 * @param changes the fields that changed, which never hold a secret
 * @param moreChanges more changed than an entry can list
 */
public record AuditEntry(
        UUID id,
        Instant time,
        String actor,
        String source,
        String action,
        String subject,
        String detail,
        List<FieldChange> changes,
        boolean moreChanges) {}
