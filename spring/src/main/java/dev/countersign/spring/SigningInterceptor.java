package dev.countersign.spring;

import dev.countersign.client.NodeSigner;
import dev.countersign.core.request.HttpMethods;
import dev.countersign.core.scheme.SignedParts;
import dev.countersign.core.verify.RefusalResponse;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.springframework.http.HttpRequest;
import org.springframework.http.client.ClientHttpRequestExecution;
import org.springframework.http.client.ClientHttpRequestInterceptor;
import org.springframework.http.client.ClientHttpResponse;

/**
 * Signs every request of a {@code RestClient} or {@code RestTemplate}. Add it last, so that what is signed is what is
 * sent. If an idempotent request is refused with 401, it signs and sends it once more, as {@link NodeSigner#send} does.
 */
public final class SigningInterceptor implements ClientHttpRequestInterceptor {

    private final NodeSigner signer;

    public SigningInterceptor(NodeSigner signer) {
        this.signer = signer;
    }

    @Override
    public ClientHttpResponse intercept(HttpRequest request, byte[] body, ClientHttpRequestExecution execution)
            throws IOException {
        Map<String, List<String>> headers = new HashMap<>();
        request.getHeaders().forEach((name, values) -> headers.put(name, new ArrayList<>(values)));
        ClientHttpResponse response = execution.execute(request, sign(request, headers, body));
        if (HttpMethods.isIdempotent(request.getMethod().name())
                && response.getStatusCode().value() == 401
                && response.getHeaders().getFirst(RefusalResponse.ID_HEADER) != null) {
            response.close();
            return execution.execute(request, sign(request, headers, body));
        }
        return response;
    }

    /** Sets the signature's headers, and returns the body to send. */
    private byte[] sign(HttpRequest request, Map<String, List<String>> headers, byte[] body) {
        SignedParts signed = signer.current().sign(request.getMethod().name(), request.getURI(), headers, body);
        signed.headers().forEach(request.getHeaders()::set);
        if (signed.body().length != body.length) {
            request.getHeaders().setContentLength(signed.body().length);
        }
        return signed.body();
    }
}
