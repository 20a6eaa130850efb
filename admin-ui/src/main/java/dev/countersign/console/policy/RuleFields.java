package dev.countersign.console.policy;

import dev.countersign.console.page.IdList;
import dev.countersign.core.ProblemException;
import dev.countersign.core.Text;
import dev.countersign.core.policy.PathPattern;
import dev.countersign.core.policy.Rule;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** One rule as the four fields of {@code cs:ruleFields}. An empty field matches anything. */
public record RuleFields(String callers, String roles, String methods, String paths) {
    private static final Pattern WORDS = Pattern.compile("[\\s,]+");

    /** A path may contain or end in a comma, so one separates paths only before a space. */
    private static final Pattern PATHS = Pattern.compile(", |\\s");

    static RuleFields of(Rule rule) {
        return new RuleFields(
                IdList.format(rule.callers()),
                join(", ", rule.roles()),
                join(", ", rule.methods()),
                join("\n", rule.paths()));
    }

    /** The browser adds and removes rules by itself, so they arrive as repeated parameters. */
    static List<Rule> read(Map<String, String[]> parameters) {
        List<Rule> rules = new ArrayList<>();
        for (int i = 0; i < parameters.getOrDefault("rule-callers", new String[0]).length; i++) {
            try {
                rules.add(new RuleFields(
                                field(parameters, "callers", i),
                                field(parameters, "roles", i),
                                field(parameters, "methods", i),
                                field(parameters, "paths", i))
                        .toRule());
            } catch (ProblemException e) {
                throw ProblemException.invalid("rule-" + (i + 1), "Rule " + (i + 1) + ": " + e.getMessage());
            }
        }
        return rules;
    }

    private Rule toRule() {
        List<String> ids = IdList.parse("rules", callers);
        List<String> patterns = split(PATHS, paths);
        Rule rule = new Rule(
                ids.isEmpty() ? null : ids,
                split(WORDS, roles),
                split(WORDS, methods.toUpperCase(Locale.ROOT)),
                patterns == null
                        ? null
                        : patterns.stream().map(PathPattern::new).toList());
        if (rule.equals(new Rule(null, null, null, null))) {
            throw ProblemException.invalid(
                    "rules", "It is empty, so it would allow everything. Fill it in or remove it.");
        }
        return rule;
    }

    private static String field(Map<String, String[]> parameters, String name, int index) {
        String[] values = parameters.getOrDefault("rule-" + name, new String[0]);
        if (index >= values.length) {
            throw ProblemException.invalid("rules", "Its " + name + " were not sent. Reload the page.");
        }
        return values[index];
    }

    private static @Nullable List<String> split(Pattern separator, String text) {
        List<String> values = separator
                .splitAsStream(text)
                .map(Text::clean)
                .filter(value -> !value.isEmpty())
                .toList();
        return values.isEmpty() ? null : values;
    }

    private static String join(String separator, @Nullable List<?> values) {
        return values == null ? "" : values.stream().map(Object::toString).collect(Collectors.joining(separator));
    }
}
