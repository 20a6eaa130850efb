package dev.countersign.ejb.operations.transfer;

import dev.countersign.core.Labelled;
import dev.countersign.core.ProblemException;
import dev.countersign.ejb.platform.csv.LineProblem;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What an import did, or would do.
 *
 * @param applied false for a preview
 * @param plan a digest of what the file does to its nodes, for an import that must do just what was previewed
 * @param problems the first bad rows. With any, nothing is imported.
 * @param notes what was skipped or assumed
 */
public record ImportReport(
        boolean applied,
        String plan,
        int created,
        int changed,
        int unchanged,
        int badRows,
        List<LineProblem> problems,
        List<String> notes,
        List<ImportedRow> rows) {
    static final int PROBLEMS_LISTED = 100;

    private static final int PROBLEMS_IN_MESSAGE = 5;

    /** What a row does to its node. */
    public enum Effect implements Labelled {
        CREATE,
        CHANGE,
        NONE
    }

    /**
     * One good row.
     *
     * @param changes in words; empty when it has no effect
     */
    public record ImportedRow(int line, String id, Effect effect, String changes) {}

    /** This report, unless a plan is given and it is another one. */
    ImportReport requirePlan(@Nullable String previewed) {
        if (previewed != null && !previewed.equals(plan)) {
            throw new ProblemException(
                    ProblemException.Kind.CONFLICT,
                    "plan",
                    "Nothing was imported, since the file or its nodes have changed since the preview. Preview it again.",
                    Map.of());
        }
        return this;
    }

    /** This report, unless it has problems. */
    public ImportReport requireValid() {
        if (problems.isEmpty()) {
            return this;
        }
        String first = problems.stream()
                .limit(PROBLEMS_IN_MESSAGE)
                .map(problem -> "Line " + problem.line() + ": " + problem.message())
                .collect(Collectors.joining(" "));
        String more = badRows > PROBLEMS_IN_MESSAGE ? " In all, " + badRows + " rows are bad." : "";
        throw new ProblemException(
                ProblemException.Kind.INVALID,
                "file",
                "Nothing was imported. " + first + more,
                Map.of("problems", problems));
    }
}
