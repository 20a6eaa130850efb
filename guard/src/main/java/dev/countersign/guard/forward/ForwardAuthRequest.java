package dev.countersign.guard.forward;

import dev.countersign.core.ProblemException;
import dev.countersign.core.request.HttpMethods;
import dev.countersign.core.request.RequestBody;
import dev.countersign.core.request.RequestHeaders;
import dev.countersign.core.request.SignedRequest;
import dev.countersign.core.verify.RefusalResponse;
import dev.countersign.guard.Decision;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** Rebuilds the caller's original request from a trusted proxy's forward-auth request. */
public final class ForwardAuthRequest {
    /** On every approval, so that a proxy can tell it from a 200 that something else gave. */
    private static final String POLICY_HEADER = "Countersign-Policy";

    /** The refusal's body again, for nginx, which discards the body of the answer. */
    private static final String REFUSAL_HEADER = "Countersign-Refusal";

    private static final String METHOD = "X-Forwarded-Method";
    private static final String URI = "X-Forwarded-Uri";
    private static final String LENGTH = "x-original-content-length";
    private static final Pattern NUMBER = Pattern.compile("\\d{1,18}");

    private ForwardAuthRequest() {}

    /**
     * The policy that a forward-auth request names: the segment of its raw path that follows the route.
     *
     * @param route the path before the policy's name, with its final slash
     */
    public static String policy(SignedRequest question, String route) {
        String path = question.path();
        int slash = path.indexOf('/', route.length());
        return path.startsWith(route) ? path.substring(route.length(), slash < 0 ? path.length() : slash) : "";
    }

    /**
     * Envoy asks with the caller's method, and appends the caller's target to the policy's name. This puts both into
     * the headers that other proxies set. Any other request is returned as it is.
     *
     * @throws ProblemException if those headers say something else, for then the caller may have written them
     */
    public static SignedRequest withAppendedTarget(SignedRequest question, String route) {
        int slash = question.path().indexOf('/', route.length());
        if (slash < 0) {
            return question;
        }
        String target = question.target().substring(slash);
        UpstreamTargets.requireForwardable(question.path().substring(slash), question.query());
        RequestHeaders headers = question.headers();
        String method = headers.all(METHOD).isEmpty() ? question.method() : required(headers, METHOD);
        String stated = headers.all(URI).isEmpty() ? target : required(headers, URI);
        // GET is also the method of a proxy that asks in the same way about every request.
        if (!question.method().equals(method) && !question.method().equals("GET")) {
            throw disagreement(METHOD, "the question's method");
        }
        if (!stated.equals(target) && !(question.mayHideQueryMark() && stated.equals(target + "?"))) {
            throw disagreement(URI, "the target after the policy's name");
        }
        return question.withHeader(METHOD, method).withHeader(URI, stated);
    }

    /** The caller's request, when its body was not sent. The origin and source must follow the forwarded headers. */
    public static SignedRequest original(SignedRequest question) {
        SignedRequest original = described(question);
        long length = length(original.method(), question.headers());
        // The policy's limit bounds what a verifier reads, so it does not apply to a body that the proxy keeps.
        original = original.withBody(RequestBody.unseen(length == 0 ? 0 : -1));
        // A signature may cover this header, which the proxy has replaced with its own.
        return length < 0 ? original : original.withHeader("content-length", Long.toString(length));
    }

    /** The head of the caller's request, for a forward-auth request whose own body is the caller's. */
    public static SignedRequest originalHead(SignedRequest question) {
        SignedRequest original = described(question);
        // The proxy chose the policy by this path, and the service must not resolve it to another policy's.
        UpstreamTargets.requireForwardable(original.path(), original.query());
        return original;
    }

    /** The headers of the forward-auth response: the caller if the request is allowed, or else the refusal. */
    public static Map<String, String> answerHeaders(Decision decision) {
        Map<String, String> headers = new LinkedHashMap<>(decision.responseHeaders());
        headers.put("Cache-Control", "no-store");
        RefusalResponse refusal = decision.refusal().orElse(null);
        if (refusal != null) {
            headers.put(REFUSAL_HEADER, new String(refusal.body(), StandardCharsets.UTF_8));
        } else {
            headers.put(POLICY_HEADER, decision.verdict().policy());
            headers.putAll(CallerHeaders.of(decision.verdict()));
        }
        return headers;
    }

    /** Whether Envoy says that the forward-auth request holds only the start of the caller's body. */
    public static boolean hasPartialBody(RequestHeaders headers) {
        return headers.all("x-envoy-auth-partial-body").stream().anyMatch(value -> !value.equals("false"));
    }

    private static SignedRequest described(SignedRequest question) {
        RequestHeaders headers = question.headers();
        SignedRequest original = question.withMethod(required(headers, METHOD))
                .withTarget(required(headers, URI))
                .withMayHideQueryMark(false);
        // A signature may cover Host, which the proxy has replaced with its own.
        if (!headers.all("x-forwarded-host").isEmpty()) {
            String host = required(headers, "X-Forwarded-Host");
            original = original.withOrigin(original.proto(), host).withHeader("host", host);
        }
        // Without the caller's address everyone would appear to be the proxy, which is often on loopback.
        return original.withServicePath(headers.all("x-forwarded-for").isEmpty() ? "" : original.path());
    }

    /** Whether the forward-auth request's own headers announce a body. */
    public static boolean announcesBody(RequestHeaders headers) {
        for (String length : headers.all("content-length")) {
            if (!length.equals("0")) {
                return true;
            }
        }
        return !headers.all("transfer-encoding").isEmpty();
    }

    /** Negative when it is unknown. */
    private static long length(String method, RequestHeaders headers) {
        String given = String.join(",", headers.all(LENGTH));
        if (!given.isEmpty() && NUMBER.matcher(given).matches()) {
            long length = Long.parseLong(given);
            return length == 0 && announcesBody(headers) ? -1 : length;
        }
        boolean none = given.isEmpty()
                && HttpMethods.isUsuallyBodiless(method)
                && !announcesBody(headers)
                && headers.all("content-digest").isEmpty();
        return none ? 0 : -1;
    }

    private static ProblemException disagreement(String header, String other) {
        return ProblemException.invalid(
                header, header + " differs from " + other + ". The proxy must replace or remove the caller's.");
    }

    /** Two lines mean that the proxy added its own to the caller's. */
    private static String required(RequestHeaders headers, String name) {
        List<String> values = headers.all(name);
        if (values.size() != 1 || values.get(0).isEmpty()) {
            throw ProblemException.invalid(
                    name, "The proxy must set " + name + " once, replacing any that the caller sent.");
        }
        return values.get(0);
    }
}
