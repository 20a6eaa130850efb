package dev.countersign.ejb.platform.database;

import dev.countersign.core.ProblemException;
import java.io.IOException;
import java.sql.SQLException;
import java.sql.SQLTransientConnectionException;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import org.h2.mvstore.DataUtils;
import org.h2.mvstore.MVStoreException;

/** Classifies an error by SQL state as an outage, a lost race or a bug. Drops its text, which may quote data. */
final class DatabaseProblems {
    /** Connection lost, out of resources, shut down, I/O error, idle transaction ended, now a standby, and H2's time-out and closed database. */
    private static final Pattern OUTAGE = Pattern.compile("(08|53|57|58|25P|25006|HYT|90098|90121|90007).*");

    /** A duplicate key, a deadlock or a serialisation failure. */
    private static final Pattern LOST_RACE = Pattern.compile("23505|40.*");

    /** The pool's error, without an SQL state, on a connection that it evicted for an earlier error that Hibernate discarded. */
    private static final String EVICTED = "Connection is closed";

    private DatabaseProblems() {}

    static RuntimeException translate(Exception error) {
        if (failedWrite(error).isPresent()) {
            return outage(error);
        }
        for (Throwable cause = error; cause != null; cause = cause.getCause()) {
            String state = cause instanceof SQLException sql ? String.valueOf(sql.getSQLState()) : "";
            if (LOST_RACE.matcher(state).matches()) {
                return lostRace();
            }
            if (cause instanceof SQLTransientConnectionException
                    || OUTAGE.matcher(state).matches()
                    || (cause instanceof SQLException && EVICTED.equals(cause.getMessage()))) {
                return outage(error);
            }
        }
        return error instanceof RuntimeException unchecked
                ? unchecked
                : new IllegalStateException("A statement failed with SQL state "
                        + (error instanceof SQLException sql ? sql.getSQLState() : "unknown"));
    }

    /** The system's reason, such as "No space left on device", if the embedded database could not write its file. */
    static Optional<String> failedWrite(Throwable error) {
        for (Throwable cause = error; cause != null; cause = cause.getCause()) {
            if (cause instanceof MVStoreException failure
                    && failure.getErrorCode() == DataUtils.ERROR_WRITING_FAILED
                    && failure.getCause() instanceof IOException io) {
                return Optional.of(Objects.requireNonNullElse(
                        io.getMessage(), io.getClass().getSimpleName()));
            }
        }
        return Optional.empty();
    }

    static ProblemException lostRace() {
        return ProblemException.conflict("Someone else changed this at the same moment. Read it again, then retry.");
    }

    static ProblemException outage(Exception cause) {
        String message = failedWrite(cause)
                .map(reason -> "The database cannot write to the disk that holds COUNTERSIGN_HOME: " + reason
                        + ". Free space on that disk, then try again.")
                .orElse("The database does not answer. Try again shortly.");
        ProblemException problem = ProblemException.unavailable(message);
        problem.initCause(cause);
        return problem;
    }
}
