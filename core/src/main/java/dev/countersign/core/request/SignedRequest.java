package dev.countersign.core.request;

import dev.countersign.core.ProblemException;
import dev.countersign.core.Text;
import java.net.URI;
import java.util.Locale;

/**
 * A request as it was sent: nothing in it is decoded or rebuilt. Start from {@link #of}.
 *
 * @param proto {@code http} or {@code https}, as the caller used it
 * @param authority the host and port that the caller asked for, in lower case and without a default port
 * @param target the raw path and query that the caller is expected to have signed
 * @param servicePath the raw path within the protected service, which exempt routes are compared with
 * @param source the caller's address
 * @param mayHideQueryMark the server reports {@code /a?} as {@code /a}, so a signature over either is good
 */
public record SignedRequest(
        String method,
        String proto,
        String authority,
        String target,
        String servicePath,
        RequestHeaders headers,
        String source,
        RequestBody body,
        boolean mayHideQueryMark) {

    public SignedRequest {
        proto = proto.toLowerCase(Locale.ROOT);
        authority = normalAuthority(proto, authority);
    }

    /** A request with no headers, body or source. */
    public static SignedRequest of(String method, String proto, String authority, String target) {
        return new SignedRequest(
                method, proto, authority, target, pathOf(target), RequestHeaders.NONE, "", RequestBody.EMPTY, false);
    }

    /** The request that an HTTP client sends for this address. */
    public static SignedRequest of(String method, URI address) {
        URI uri = URI.create(address.toASCIIString());
        if (uri.getScheme() == null || uri.getRawAuthority() == null) {
            throw ProblemException.invalid("url", "Give a whole address, such as http://orders.example/path.");
        }
        String authority = uri.getRawAuthority().substring(uri.getRawAuthority().indexOf('@') + 1);
        String path = uri.getRawPath().isEmpty() ? "/" : uri.getRawPath();
        String query = uri.getRawQuery();
        // Clients differ on whether they send a bare question mark; java.net.http does not.
        return of(method, uri.getScheme(), authority, query == null || query.isEmpty() ? path : path + "?" + query);
    }

    /** The form that RFC 9110, section 4.2.3, compares. */
    public static String normalAuthority(String proto, String authority) {
        String lower = authority.toLowerCase(Locale.ROOT);
        String defaultPort = proto.equals("https") ? ":443" : ":80";
        return lower.endsWith(defaultPort) ? lower.substring(0, lower.length() - defaultPort.length()) : lower;
    }

    /** The target without its query. */
    public String path() {
        return pathOf(target);
    }

    /** The target from its question mark on, or nothing. */
    public String query() {
        int mark = target.indexOf('?');
        return mark < 0 ? "" : target.substring(mark);
    }

    /** For a gateway whose callers sign the upstream's path: {@code withTarget(upstreamPath + query())}. */
    public SignedRequest withTarget(String next) {
        return new SignedRequest(method, proto, authority, next, servicePath, headers, source, body, mayHideQueryMark);
    }

    public SignedRequest withMethod(String next) {
        return new SignedRequest(next, proto, authority, target, servicePath, headers, source, body, mayHideQueryMark);
    }

    public SignedRequest withOrigin(String nextProto, String nextAuthority) {
        return new SignedRequest(
                method, nextProto, nextAuthority, target, servicePath, headers, source, body, mayHideQueryMark);
    }

    public SignedRequest withServicePath(String next) {
        return new SignedRequest(method, proto, authority, target, next, headers, source, body, mayHideQueryMark);
    }

    public SignedRequest withHeaders(RequestHeaders next) {
        return new SignedRequest(method, proto, authority, target, servicePath, next, source, body, mayHideQueryMark);
    }

    /** Replaces a header. No values remove it. */
    public SignedRequest withHeader(String name, String... values) {
        return withHeaders(headers.with(name, values));
    }

    public SignedRequest withSource(String next) {
        return new SignedRequest(method, proto, authority, target, servicePath, headers, next, body, mayHideQueryMark);
    }

    public SignedRequest withBody(RequestBody next) {
        return new SignedRequest(
                method, proto, authority, target, servicePath, headers, source, next, mayHideQueryMark);
    }

    public SignedRequest withBody(byte[] next) {
        return withBody(RequestBody.of(next));
    }

    public SignedRequest withMayHideQueryMark(boolean next) {
        return new SignedRequest(method, proto, authority, target, servicePath, headers, source, body, next);
    }

    private static String pathOf(String target) {
        int mark = target.indexOf('?');
        return mark < 0 ? target : target.substring(0, mark);
    }

    /** Without the query, which may hold a secret. */
    @Override
    public String toString() {
        return Text.escape(method + " " + path(), 200);
    }
}
