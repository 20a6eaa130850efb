package dev.countersign.ejb.operations.configfile;

/** A mistake in a configuration file. Lines count from 1. */
public record FileProblem(String file, int line, String message) {

    /** Carries a problem whose place is known. */
    static final class LocatedException extends RuntimeException {
        private static final long serialVersionUID = 1;

        private final transient FileProblem problem;

        private LocatedException(FileProblem problem) {
            super(problem.describe(), null, false, false);
            this.problem = problem;
        }

        FileProblem problem() {
            return problem;
        }
    }

    String describe() {
        return file + ":" + line + ": " + message;
    }

    LocatedException thrown() {
        return new LocatedException(this);
    }
}
