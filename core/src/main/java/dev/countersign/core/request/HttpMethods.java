package dev.countersign.core.request;

import java.util.Set;

/** What RFC 9110 says of the standard methods. */
public final class HttpMethods {
    private static final Set<String> IDEMPOTENT = Set.of("GET", "HEAD", "OPTIONS", "TRACE", "PUT", "DELETE");

    private HttpMethods() {}

    /** Whether a request may be sent again when its outcome is not known. */
    public static boolean isIdempotent(String method) {
        return IDEMPOTENT.contains(method);
    }

    /** Whether a body has no defined meaning, so that most callers send none and many servers ignore it. */
    public static boolean isUsuallyBodiless(String method) {
        return isIdempotent(method) && !method.equals("PUT");
    }
}
