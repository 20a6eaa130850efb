package dev.countersign.proxy.upstream;

import dev.countersign.core.request.HttpMethods;
import dev.countersign.proxy.server.RequestHead;
import io.netty.handler.codec.http.DefaultHttpHeadersFactory;
import io.netty.handler.codec.http.DefaultHttpRequest;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpHeadersFactory;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpVersion;

/**
 * What one attempt sends to an upstream.
 *
 * @param headers without {@code Host} and without those that frame the body
 */
public record OutgoingRequest(HttpHeaders headers, OutgoingBody body) {
    private static final HttpHeadersFactory HEADERS = DefaultHttpHeadersFactory.headersFactory();

    public static HttpHeaders newHeaders() {
        return HEADERS.newHeaders();
    }

    /** The proxy frames each request itself, so that the upstream cannot read its length differently. */
    HttpRequest head(RequestHead original, String target, String authority) {
        headers.set(HttpHeaderNames.HOST, authority);
        if (body.length() < 0) {
            headers.set(HttpHeaderNames.TRANSFER_ENCODING, HttpHeaderValues.CHUNKED);
        } else if (body.length() > 0
                || original.declaredLength() != 0
                || !original.request().headers().all("content-length").isEmpty()) {
            headers.set(HttpHeaderNames.CONTENT_LENGTH, body.length());
        }
        if (body.length() != 0
                && HttpMethods.isUsuallyBodiless(original.request().method())) {
            // A service that leaves the body unread would take it for a further request, with any caller's name.
            headers.set(HttpHeaderNames.CONNECTION, HttpHeaderValues.CLOSE);
        }
        if (original.webSocket()) {
            headers.set(HttpHeaderNames.CONNECTION, HttpHeaderValues.UPGRADE);
            headers.set(HttpHeaderNames.UPGRADE, HttpHeaderValues.WEBSOCKET);
        }
        return new DefaultHttpRequest(
                HttpVersion.HTTP_1_1, HttpMethod.valueOf(original.request().method()), target, headers);
    }
}
