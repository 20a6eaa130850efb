package dev.countersign.core.trust;

import dev.countersign.core.Names;
import dev.countersign.core.Scope;
import dev.countersign.core.policy.Mode;
import dev.countersign.core.policy.Policy;
import dev.countersign.core.policy.Rule;
import dev.countersign.core.policy.SchemeName;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Callers whose keyrings a policy sends to its verifiers, whether or not those callers exist yet.
 *
 * @param pattern whether {@code ids} is a pattern and not one id
 * @param roles absent for any role
 */
record CallerRange(String ids, boolean pattern, @Nullable List<String> roles) {
    /** Whether the policy reaches callers outside the scope that it did not reach before. */
    static boolean widens(Scope scope, @Nullable Policy old, Policy policy) {
        Set<CallerRange> before = old == null ? Set.of() : of(old);
        return of(policy).stream()
                .filter(range -> !scope.covers(range.ids) && !before.contains(range))
                .anyMatch(range -> before.stream().noneMatch(earlier -> earlier.includes(range)));
    }

    private static Set<CallerRange> of(Policy policy) {
        if (policy.requireOwnKey() || policy.schemes().stream().noneMatch(SchemeName::usesNodeKeyring)) {
            return Set.of();
        }
        List<Rule> rules = policy.rules() != null && policy.mode() == Mode.ENFORCE
                ? policy.rules()
                : List.of(new Rule(null, null, null, null));
        Set<CallerRange> ranges = new HashSet<>();
        for (Rule rule : rules) {
            List<String> patterns = Objects.requireNonNullElse(rule.callers(), List.of("*"));
            if (policy.callers() == null) {
                patterns.forEach(ids -> ranges.add(new CallerRange(ids, true, rule.roles())));
            } else {
                policy.callers().stream()
                        .filter(id -> patterns.stream().anyMatch(ids -> Names.matches(ids, id)))
                        .forEach(id -> ranges.add(new CallerRange(id, false, rule.roles())));
            }
        }
        return ranges;
    }

    private boolean includes(CallerRange other) {
        return (pattern ? Names.matches(ids, other.ids) : !other.pattern && ids.equals(other.ids))
                && (roles == null || (other.roles != null && roles.containsAll(other.roles)));
    }
}
