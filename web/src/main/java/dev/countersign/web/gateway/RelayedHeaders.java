package dev.countersign.web.gateway;

import dev.countersign.core.request.RequestHeaders;
import dev.countersign.core.request.SignedRequest;
import dev.countersign.filter.Guard;
import dev.countersign.web.verify.CallerHeaders;
import jakarta.servlet.http.HttpServletResponse;
import java.util.Collections;
import java.util.HashSet;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.hc.core5.http.Header;
import org.apache.hc.core5.http.HttpMessage;

/** Which headers cross the gateway, in each direction. */
final class RelayedHeaders {
    private static final Set<String> HOP_BY_HOP = Set.of(
            "connection",
            "keep-alive",
            "proxy-authenticate",
            "proxy-authorization",
            "proxy-connection",
            "te",
            "trailer",
            "transfer-encoding",
            "upgrade",
            "http2-settings");

    /** What the gateway writes itself, and what upstreams believe of a proxy. */
    private static final Pattern OURS_TO_SAY = Pattern.compile(
            "host|content-length|expect|forwarded|proxy|x-real-ip|x-rewrite-url|(countersign|x-forwarded|x-original)-.*");

    /** CGI and its heirs read {@code Countersign_Node} as {@code Countersign-Node}. */
    private static final Pattern SEPARATOR = Pattern.compile("[^a-z0-9]");

    private RelayedHeaders() {}

    /**
     * Drops the headers that {@code Connection} names. It is unsigned, so this precedes verifying: else anyone on the way
     * could have a signed header removed.
     */
    static SignedRequest withoutConnectionOptions(SignedRequest request) {
        Set<String> options = options(request.headers().all("connection").stream());
        if (Collections.disjoint(options, request.headers().names())) {
            return request;
        }
        return request.withHeaders(RequestHeaders.of(request.headers().names().stream()
                .filter(name -> !options.contains(name))
                .collect(Collectors.toMap(name -> name, request.headers()::all))));
    }

    static void toUpstream(Guard.Outcome outcome, GatewayRoute route, HttpMessage upstream) {
        SignedRequest request = outcome.request();
        for (String name : request.headers().names()) {
            String plain = SEPARATOR.matcher(name).replaceAll("-");
            if (!HOP_BY_HOP.contains(plain) && !OURS_TO_SAY.matcher(plain).matches()) {
                request.headers().all(name).forEach(value -> upstream.addHeader(name, value));
            }
        }
        CallerHeaders.of(outcome.verdict()).forEach(upstream::setHeader);
        upstream.setHeader("X-Forwarded-For", request.source());
        upstream.setHeader("X-Forwarded-Host", request.authority());
        upstream.setHeader("X-Forwarded-Proto", request.proto());
        upstream.setHeader("X-Forwarded-Prefix", route.prefix());
    }

    static void toCaller(HttpMessage upstream, HttpServletResponse response) {
        Set<String> options =
                options(Stream.of(upstream.getHeaders("connection")).map(Header::getValue));
        boolean chunked = upstream.containsHeader("transfer-encoding");
        Set<String> seen = new HashSet<>();
        for (Header header : upstream.getHeaders()) {
            String name = header.getName().toLowerCase(Locale.ROOT);
            if (HOP_BY_HOP.contains(name) || options.contains(name) || (chunked && name.equals("content-length"))) {
                continue;
            }
            if (seen.add(name)) {
                response.setHeader(header.getName(), header.getValue());
            } else {
                response.addHeader(header.getName(), header.getValue());
            }
        }
        // The console has this origin too, so an upstream's page must not run in it.
        response.addHeader("Content-Security-Policy", "sandbox");
    }

    private static Set<String> options(Stream<String> connectionLines) {
        return connectionLines
                .flatMap(line -> Stream.of(line.split(",")))
                .map(name -> name.strip().toLowerCase(Locale.ROOT))
                .collect(Collectors.toSet());
    }
}
