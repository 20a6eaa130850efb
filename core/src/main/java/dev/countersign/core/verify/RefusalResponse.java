package dev.countersign.core.verify;

import dev.countersign.core.json.Json;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.reason.Reason;
import dev.countersign.core.scheme.Scheme;
import java.util.Arrays;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Collectors;

/** The HTTP response to a refused request. It reveals only that credentials are invalid, expired or already used. */
public record RefusalResponse(int status, String contentType, byte[] body, long retryAfter) {
    /** The header that carries the opaque id of a failure, in soft mode too. */
    public static final String ID_HEADER = "Countersign-Rejection";

    /** For a request whose body could not be read to its end. */
    public static final RefusalResponse INCOMPLETE_BODY =
            problem(400, "Bad Request", "The body did not arrive whole, or an earlier filter has read it.");

    private static final Map<Reason, RefusalResponse> PROBLEMS = forEachReason(RefusalResponse::problem);
    private static final Map<SchemeName, Map<Reason, RefusalResponse>> BY_SCHEME = Arrays.stream(SchemeName.values())
            .collect(Collectors.toUnmodifiableMap(
                    name -> name, name -> forEachReason(reason -> inFormatOf(Scheme.named(name), reason))));

    private record Problem(String type, String title, int status, String detail) {}

    public RefusalResponse(int status, String contentType, byte[] body) {
        this(status, contentType, body, 1);
    }

    /** The body is shared, and must not be changed. */
    public static RefusalResponse of(VerificationFailure failure) {
        Map<Reason, RefusalResponse> answers =
                failure.scheme() == null ? PROBLEMS : BY_SCHEME.getOrDefault(failure.scheme(), PROBLEMS);
        RefusalResponse shared = Objects.requireNonNull(answers.get(failure.reason()));
        return failure.retryAfter() == shared.retryAfter
                ? shared
                : new RefusalResponse(shared.status, shared.contentType, shared.body, failure.retryAfter());
    }

    /** The headers that HTTP asks for with this status, beside the content type and {@link #ID_HEADER}. */
    public Map<String, String> headers() {
        return switch (status) {
            case 401 -> Map.of("WWW-Authenticate", "Countersign");
            case 429, 503 -> Map.of("Retry-After", String.valueOf(retryAfter));
            default -> Map.of();
        };
    }

    private static Map<Reason, RefusalResponse> forEachReason(Function<Reason, RefusalResponse> answer) {
        return Arrays.stream(Reason.values()).collect(Collectors.toUnmodifiableMap(reason -> reason, answer));
    }

    private static RefusalResponse problem(Reason reason) {
        String title = switch (reason.status()) {
            case 403 -> "Forbidden";
            case 413 -> "Content Too Large";
            case 429 -> "Too Many Requests";
            case 503 -> "Service Unavailable";
            default -> "Unauthorized";
        };
        return problem(reason.status(), title, publicText(reason));
    }

    private static RefusalResponse problem(int status, String title, String detail) {
        return new RefusalResponse(
                status,
                "application/problem+json",
                Json.LENIENT.bytes(new Problem("about:blank", title, status, detail)));
    }

    private static RefusalResponse inFormatOf(Scheme scheme, Reason reason) {
        return scheme.errorBody(reason, publicText(reason))
                .map(body -> new RefusalResponse(reason.status(), body.contentType(), body.bytes()))
                .orElseGet(() -> problem(reason));
    }

    private static String publicText(Reason reason) {
        return switch (reason) {
            case STALE_TIMESTAMP, FUTURE_TIMESTAMP -> "The credentials are out of time. Check the clock.";
            case REPLAY -> "The credentials have been used. Sign the request again.";
            case FORBIDDEN -> "This call is not allowed.";
            case TOO_LARGE -> "The body is too large.";
            case OVER_QUOTA -> "Too many requests. Try again later.";
            case UNAVAILABLE -> "The request cannot be verified now. Sign it again and retry.";
            default -> "The credentials are missing or invalid.";
        };
    }
}
