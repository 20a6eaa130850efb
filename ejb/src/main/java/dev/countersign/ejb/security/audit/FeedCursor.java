package dev.countersign.ejb.security.audit;

import dev.countersign.core.ProblemException;
import jakarta.persistence.EntityManager;
import java.util.UUID;

/** The last entry that a reader of the audit feed has passed. The id shows whether a restore has put another entry there. */
record FeedCursor(long position, UUID id) {
    /** Before the first entry that is still kept. */
    static final FeedCursor START = new FeedCursor(0, new UUID(0, 0));

    static FeedCursor parse(String text) {
        if (text.equals("start")) {
            return START;
        }
        String[] parts = text.split("_", 2);
        try {
            return new FeedCursor(Long.parseLong(parts[0]), UUID.fromString(parts[parts.length - 1]));
        } catch (IllegalArgumentException e) {
            throw ProblemException.invalid(
                    "after", "Pass the 'next' of the previous answer as 'after', unchanged, or 'start'.");
        }
    }

    /** That of the last entry that has a position. */
    static FeedCursor latest(EntityManager em) {
        return em
                .createQuery(
                        "from AuditRow where feedPosition = (select max(feedPosition) from AuditRow)", AuditRow.class)
                .getResultList()
                .stream()
                .findFirst()
                .map(AuditRow::cursor)
                .orElse(START);
    }

    /** Refuses to go on from here if entries would be missed. */
    void requireContinuous(EntityManager em) {
        if (equals(START)) {
            return;
        }
        boolean continuous = em
                .createQuery(
                        "from AuditRow where feedPosition between :position and :next order by feedPosition",
                        AuditRow.class)
                .setParameter("position", position)
                .setParameter("next", position + 1)
                .getResultList()
                .stream()
                .map(AuditRow::cursor)
                .findFirst()
                .filter(found -> found.equals(this) || found.position > position)
                .isPresent();
        if (!continuous) {
            throw ProblemException.conflict(
                    "The audit log does not go on from that entry: the site was restored from a backup,"
                            + " or later entries are past their retention. Begin again.");
        }
    }

    @Override
    public String toString() {
        return position + "_" + id;
    }
}
