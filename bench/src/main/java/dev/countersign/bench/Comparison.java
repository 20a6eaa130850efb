package dev.countersign.bench;

import java.time.Duration;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.Stream;

/**
 * A row of the report.
 *
 * @param goal the least ratio of the two speeds to reach, or 0 for a ratio that is only reported
 */
public record Comparison(String name, Work work, String otherName, Work other, double goal) {
    static final String HEADING = """
            | Work | Per second | Against | Per second | Ratio (least to most) | Goal |
            |---|---|---|---|---|---|""";

    /** Gives the medians, and the spread of the ratio over the turns. */
    String row(int turns, Duration length) throws Exception {
        double[] ours = new double[turns];
        double[] theirs = new double[turns];
        double[] ratios = new double[turns];
        for (int i = 0; i < turns; i++) {
            // Whoever goes second inherits the other's garbage, so they swap.
            if (i % 2 == 0) {
                ours[i] = work.turn(length);
                theirs[i] = other.turn(length);
            } else {
                theirs[i] = other.turn(length);
                ours[i] = work.turn(length);
            }
            ratios[i] = ours[i] / theirs[i];
        }
        Stream.of(ours, theirs, ratios).forEach(Arrays::sort);
        double ratio = ratios[turns / 2];
        return String.format(
                Locale.ROOT,
                "| %s | %s | %s | %s | %.2f (%.2f to %.2f) | %s |",
                name,
                speed(ours[turns / 2]),
                otherName,
                speed(theirs[turns / 2]),
                ratio,
                ratios[0],
                ratios[turns - 1],
                goal == 0 ? "none" : String.format(Locale.ROOT, "%.2f, %s", goal, ratio >= goal ? "met" : "missed"));
    }

    private static String speed(double perSecond) {
        return String.format(Locale.ROOT, perSecond < 100 ? "%.1f" : "%,.0f", perSecond);
    }
}
