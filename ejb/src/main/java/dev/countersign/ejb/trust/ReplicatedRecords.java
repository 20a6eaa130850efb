package dev.countersign.ejb.trust;

import dev.countersign.core.gossip.ReplicatedRecord;
import dev.countersign.core.json.Json;
import dev.countersign.core.trust.LogicalTimestamp;
import jakarta.persistence.EntityManager;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Reads and writes {@link ReplicatedRecord}s. They share the revisions of trust, so each travels with the change that it belongs to. */
public final class ReplicatedRecords {
    private ReplicatedRecords() {}

    public static <T> Optional<T> find(EntityManager em, String id, Class<T> type) {
        return find(em, id).map(record -> Json.LENIENT.read(record.body(), type));
    }

    /** The records whose ids start with a constant prefix, by the rest of their ids. */
    public static <T> Map<String, T> under(EntityManager em, String prefix, Class<T> type) {
        return under(
                em
                        .createQuery("from ReplicatedRecordRow where id like :pattern", ReplicatedRecordRow.class)
                        .setParameter("pattern", prefix + "%")
                        .getResultList()
                        .stream()
                        .map(ReplicatedRecordRow::record)
                        .toList(),
                prefix,
                type);
    }

    /** Writes a record of the lowest rank that never expires. */
    public static void write(TrustEdit edit, String id, Record body) {
        write(edit, id, 0, null, body);
    }

    /** Does nothing if the stored record says the same, or has a higher rank. */
    public static void write(TrustEdit edit, String id, long rank, @Nullable Instant expires, Record body) {
        String text = Json.LENIENT.text(body);
        ReplicatedRecord old = find(edit.em(), id).orElse(null);
        if (old == null
                || old.rank() < rank
                || (old.rank() == rank && !old.body().equals(text))) {
            LogicalTimestamp stamp =
                    old == null ? edit.nextStamp() : edit.nextStamp().notBefore(old.stamp());
            edit.em()
                    .merge(new ReplicatedRecordRow(
                            new ReplicatedRecord(id, rank, stamp, expires, text), edit.touch(), null));
        }
    }

    /** Drops records at this site alone, for a reason that every other site will learn too. */
    public static void dropHere(TrustEdit edit, String prefix) {
        edit.em()
                .createQuery("from ReplicatedRecordRow where locate(:prefix, id) = 1", ReplicatedRecordRow.class)
                .setParameter("prefix", prefix)
                .getResultList()
                .forEach(edit.em()::remove);
    }

    static <T> Map<String, T> under(List<ReplicatedRecord> records, String prefix, Class<T> type) {
        Map<String, T> bodies = new TreeMap<>();
        records.stream()
                .filter(record -> record.id().startsWith(prefix))
                .forEach(record ->
                        bodies.put(record.id().substring(prefix.length()), Json.LENIENT.read(record.body(), type)));
        return bodies;
    }

    /** Stores the records that are new to this site, and returns them. */
    static List<ReplicatedRecord> merge(TrustEdit edit, List<ReplicatedRecord> received, String sender) {
        List<ReplicatedRecord> news = received.stream()
                .filter(record -> record.isLive(edit.now()))
                .filter(record ->
                        find(edit.em(), record.id()).map(record::beats).orElse(true))
                .toList();
        news.forEach(record -> edit.em().merge(new ReplicatedRecordRow(record, edit.touch(), sender)));
        return news;
    }

    static List<ReplicatedRecord> since(EntityManager em, long revision, String notVia) {
        return em
                .createQuery(
                        "from ReplicatedRecordRow where revision > :revision and (via is null or via <> :via)",
                        ReplicatedRecordRow.class)
                .setParameter("revision", revision)
                .setParameter("via", notVia)
                .getResultList()
                .stream()
                .map(ReplicatedRecordRow::record)
                .toList();
    }

    static void expire(TrustEdit edit) {
        int deleted = edit.em()
                .createQuery("delete from ReplicatedRecordRow where expires < :now")
                .setParameter("now", edit.now())
                .executeUpdate();
        if (deleted > 0) {
            // The snapshot holds the revoked replicas among them.
            edit.touch();
        }
    }

    private static Optional<ReplicatedRecord> find(EntityManager em, String id) {
        return Optional.ofNullable(em.find(ReplicatedRecordRow.class, id)).map(ReplicatedRecordRow::record);
    }
}
