package dev.countersign.e2e.hardening;

import java.util.List;

/**
 * Something that the WAR answers.
 *
 * @param template the path below the context root, with its parameters in braces
 * @param rules what it declares; exactly one is right
 * @param body the type of the body that it reads, or null
 */
record Route(String method, String template, List<Rule> rules, Class<?> body) {
    /** What stands between a stranger and a route. */
    enum Rule {
        TOKEN,
        POLICY,
        LOGIN,
        OPEN
    }

    /** A path that matches: a parameter that lists its values takes the first, and any other is "1". */
    String path() {
        return template.replaceAll("\\{\\w+: *([\\w-]+)(\\|[^}]*)?}", "$1")
                .replaceAll("\\{\\w+:[^}]*}", "")
                .replaceAll("\\{\\w+}|\\*", "1");
    }

    boolean changes() {
        return !method.equals("GET");
    }

    @Override
    public String toString() {
        return method + " " + template;
    }
}
