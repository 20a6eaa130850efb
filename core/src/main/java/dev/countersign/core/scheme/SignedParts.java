package dev.countersign.core.scheme;

import dev.countersign.core.request.SignedRequest;
import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;

/**
 * What signing adds to a request.
 *
 * @param headers to set, replacing any of the same name
 * @param body to send: the envelope for {@code envelope}, else the body that was given
 */
public record SignedParts(Map<String, String> headers, byte[] body) {
    public SignedParts {
        headers = Collections.unmodifiableMap(new TreeMap<>(headers));
    }

    /** The request as it arrives. */
    SignedRequest applyTo(SignedRequest request) {
        SignedRequest signed = request.withBody(body);
        for (Map.Entry<String, String> header : headers.entrySet()) {
            signed = signed.withHeader(header.getKey(), header.getValue());
        }
        return signed;
    }

    @Override
    public String toString() {
        return "SignedParts" + headers.keySet();
    }
}
