package dev.countersign.ejb.database;

import dev.countersign.core.ProblemException;
import jakarta.persistence.OptimisticLockException;
import jakarta.persistence.PersistenceException;
import java.sql.SQLException;
import java.sql.SQLTransientConnectionException;
import java.util.regex.Pattern;

/** Tells an outage or a lost race from a bug, by SQL state. The database's own words may quote data, so they stay out. */
public final class DatabaseProblems {
    /** Connection lost, out of resources, shut down, I/O error, idle transaction ended, and H2's time-out and closed database. */
    private static final Pattern OUTAGE = Pattern.compile("(08|53|57|58|25P|HYT|90098|90121|90007).*");

    /** A duplicate key, a deadlock or a serialisation failure. */
    private static final Pattern LOST_RACE = Pattern.compile("23505|40.*");

    private DatabaseProblems() {}

    static RuntimeException translate(PersistenceException error) {
        for (Throwable cause = error; cause != null; cause = cause.getCause()) {
            String state = cause instanceof SQLException sql ? String.valueOf(sql.getSQLState()) : "";
            if (cause instanceof OptimisticLockException
                    || LOST_RACE.matcher(state).matches()) {
                return ProblemException.conflict(
                        "Someone else changed this at the same moment. Read it again, then retry.");
            }
            if (cause instanceof SQLTransientConnectionException
                    || OUTAGE.matcher(state).matches()) {
                return outage(error);
            }
        }
        return error;
    }

    public static ProblemException outage(Exception cause) {
        ProblemException problem = new ProblemException(
                ProblemException.Kind.UNAVAILABLE, "The database does not answer. Try again shortly.");
        problem.initCause(cause);
        return problem;
    }
}
