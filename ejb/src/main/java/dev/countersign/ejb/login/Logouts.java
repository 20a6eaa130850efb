package dev.countersign.ejb.login;

import jakarta.enterprise.context.ApplicationScoped;
import jakarta.persistence.EntityManager;
import jakarta.persistence.LockModeType;
import java.time.Instant;
import java.util.Optional;

/** Keeps the latest logout of each user. Recording is safe to repeat, in any order. */
@ApplicationScoped
public class Logouts {
    /** Returns whether the logout was news. */
    public boolean record(EntityManager em, Logout logout) {
        LogoutRow known = em.find(LogoutRow.class, logout.user(), LockModeType.PESSIMISTIC_WRITE);
        boolean news = known == null || known.logout().time().isBefore(logout.time());
        if (news) {
            em.merge(new LogoutRow(logout));
        }
        return news;
    }

    Optional<Instant> latest(EntityManager em, String user) {
        return Optional.ofNullable(em.find(LogoutRow.class, user))
                .map(row -> row.logout().time());
    }
}
