package dev.countersign.core.joinrule;

import dev.countersign.core.Names;
import dev.countersign.core.ProblemException;
import dev.countersign.core.Text;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A join rule's {@code node}: a fixed id, or a prefix, one {@code {claim}} and perhaps a suffix. */
record NodeTemplate(String prefix, @Nullable String claim, String suffix) {
    private static final Pattern FORM = Pattern.compile("([^{}]+)(?:\\{([^{}]+)}([^{}]*))?");
    /** It has no tilde, which replaces the slash, so two values never give the same id. */
    private static final Pattern VALUE = Pattern.compile("[A-Za-z0-9._:@/-]+");

    static NodeTemplate parse(String text) {
        Matcher form = FORM.matcher(text);
        if (!form.matches()) {
            throw ProblemException.invalid(
                    "node",
                    Text.quote(text)
                            + " is neither a node id nor a fixed prefix with one {claim}, such as ci-{repository}.");
        }
        if (form.group(2) == null) {
            return new NodeTemplate(Names.nodeId("node", text), null, "");
        }
        Names.nodeId("node", form.group(1) + "x" + form.group(3));
        return new NodeTemplate(form.group(1), form.group(2), form.group(3));
    }

    /** Empty if the claim is missing, or its value cannot be part of an id. */
    Optional<String> fill(Map<String, String> claims) {
        return claim == null
                ? Optional.of(prefix)
                : Optional.ofNullable(claims.get(claim))
                        .filter(VALUE.asMatchPredicate())
                        .map(value -> prefix + value.replace('/', '~') + suffix)
                        .filter(Names::isNodeId);
    }

    boolean mayGive(String id) {
        return claim == null
                ? id.equals(prefix)
                : id.length() > prefix.length() + suffix.length() && id.startsWith(prefix) && id.endsWith(suffix);
    }
}
