package dev.countersign.core.policy;

import dev.countersign.core.ProblemException;
import java.util.Objects;
import java.util.regex.Pattern;

/**
 * A route that needs no signature. The path is compared as the bytes that were sent, so one that only looks like it
 * ({@code /health/../admin}, {@code /health;x}, {@code /%68ealth}) is not exempt.
 *
 * @param path within the protected service, without a query
 * @param sources who may use it; loopback unless given
 */
public record ExemptRoute(String method, String path, AddressRanges sources) {
    private static final Pattern PLAIN_PATH =
            Pattern.compile("/|(/(?!\\.{1,2}(/|$))[A-Za-z0-9._~:@!$&'()+,=-]+){1,16}/?");

    public ExemptRoute {
        if (method == null || !method.matches("[A-Z]{1,16}")) {
            throw ProblemException.invalid("method", "An exempt route needs a method in capitals, such as GET.");
        }
        if (path == null || path.length() > 256 || !PLAIN_PATH.matcher(path).matches()) {
            throw ProblemException.invalid(
                    "path",
                    "An exempt route needs one exact path such as /health, without a query, wildcards, escapes or dot segments.");
        }
        sources = Objects.requireNonNullElse(sources, AddressRanges.parse("loopback"));
    }

    public boolean matches(String requestMethod, String rawPath, String source) {
        return method.equals(requestMethod) && path.equals(rawPath) && sources.contains(source);
    }
}
