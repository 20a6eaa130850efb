package dev.countersign.ejb.operations.configfile;

import dev.countersign.core.ProblemException;
import dev.countersign.core.Text;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;

/** Collects the mistakes of one configuration, so that they are reported together. */
final class Problems {

    private static final int MAX_LISTED = 20;

    private final List<FileProblem> found = new ArrayList<>();
    private boolean forbidden;

    /** Runs a check of one value, and returns whether it passed. A refusal is located by the field that it names. */
    boolean check(YamlValue value, String subject, Runnable check) {
        try {
            check.run();
            return true;
        } catch (FileProblem.LocatedException e) {
            add(e.problem());
        } catch (ProblemException e) {
            if (e.kind() == ProblemException.Kind.UNAVAILABLE) {
                throw e;
            }
            forbidden |= e.kind() == ProblemException.Kind.FORBIDDEN;
            YamlValue at = value.nearest(e.field());
            // The JSON reader never quotes its input, but a word that should be one of a few is no secret.
            String given = e.getMessage().contains(" must be one of: ") && at.scalar() != null
                    ? " It is " + Text.quote(at.scalar().toString()) + "."
                    : "";
            add(at.problem(Text.escape(subject, 160) + ": " + e.getMessage() + given));
        }
        return false;
    }

    void add(FileProblem problem) {
        found.add(problem);
        if (found.size() >= MAX_LISTED) {
            requireNone();
        }
    }

    /** The refusal lists them all under {@code problems}. */
    void requireNone() {
        if (!found.isEmpty()) {
            found.sort(Comparator.comparing(FileProblem::file).thenComparingInt(FileProblem::line));
            throw new ProblemException(
                    forbidden ? ProblemException.Kind.FORBIDDEN : ProblemException.Kind.INVALID,
                    "files",
                    found.get(0).describe() + (found.size() > 1 ? " There are more problems." : ""),
                    Map.of("problems", List.copyOf(found)));
        }
    }
}
