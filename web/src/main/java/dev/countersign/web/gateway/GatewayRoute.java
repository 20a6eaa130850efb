package dev.countersign.web.gateway;

import dev.countersign.core.ProblemException;
import dev.countersign.core.policy.Policy;
import dev.countersign.core.policy.SignedPath;
import dev.countersign.core.request.SignedRequest;
import java.net.URI;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A target below {@code /gateway/}, cut from the bytes that were sent: the server routes by a decoded and normalised path,
 * which is neither what was signed nor what the upstream must get.
 *
 * @param prefix up to and including the policy's name
 * @param rest the path after that; at least a slash
 * @param query from its question mark on, or nothing
 */
record GatewayRoute(String policy, String prefix, String rest, String query) {
    static final String PATH = "/gateway/";

    private static final Pattern PLAIN = Pattern.compile("[!-~&&[^#]]*");
    private static final Pattern ESCAPE = Pattern.compile("%(\\p{XDigit}{2})");
    private static final int MAX_DECODINGS = 3;

    /** Every spelling that some server reads as "go up", or at the start as "another host follows". */
    private static final Pattern LEAVES =
            Pattern.compile("[/\\\\]\\.\\.[\\x00-\\x20]*+($|[/\\\\;?#])|/\\.\\.\\x00|^/[/\\\\]");

    /** Refuses a target that an upstream could resolve to something outside its base path. */
    static GatewayRoute of(String contextPath, SignedRequest request) {
        String start = contextPath + PATH;
        String path = request.path();
        if (!path.startsWith(start)) {
            throw refusal("Start the path with " + start + " and the policy's name, without escapes or dot segments.");
        }
        if (!PLAIN.matcher(request.target()).matches() || path.contains("\\")) {
            throw refusal("Percent-encode backslashes, number signs and characters outside ASCII in the target.");
        }
        int slash = path.indexOf('/', start.length());
        String prefix = slash < 0 ? path : path.substring(0, slash);
        String rest = slash < 0 ? "/" : path.substring(slash);
        if (leaves(rest)) {
            throw refusal(
                    "The path has a '..' segment or starts with two slashes, in some encoding. Send it resolved.");
        }
        return new GatewayRoute(prefix.substring(start.length()), prefix, rest, request.query());
    }

    /** The target that this upstream receives. */
    String targetAt(@Nullable URI upstream) {
        String base =
                upstream == null ? "" : URI.create(upstream.toASCIIString()).getRawPath();
        return (base.endsWith("/") ? base.substring(0, base.length() - 1) : base) + rest + query;
    }

    /** The request as its caller is expected to have signed it. */
    SignedRequest asSigned(SignedRequest request, @Nullable Policy known) {
        SignedRequest within = request.withServicePath(rest);
        return known != null && known.signedPath() == SignedPath.UPSTREAM
                ? within.withTarget(targetAt(known.upstream()))
                : within;
    }

    /** A chain of proxies may decode more than once. */
    private static boolean leaves(String rest) {
        String path = rest;
        for (int round = 0; round <= MAX_DECODINGS && !LEAVES.matcher(path).find(); round++) {
            if (!ESCAPE.matcher(path).find()) {
                return false;
            }
            path = ESCAPE.matcher(path)
                    .replaceAll(escape ->
                            Matcher.quoteReplacement(Character.toString(Integer.parseInt(escape.group(1), 16))));
        }
        return true;
    }

    private static ProblemException refusal(String cure) {
        return ProblemException.invalid("target", "The gateway does not forward this target. " + cure);
    }
}
