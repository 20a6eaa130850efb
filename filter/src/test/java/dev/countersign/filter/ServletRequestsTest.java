package dev.countersign.filter;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.core.policy.AddressRanges;
import dev.countersign.core.request.RequestHeaders;
import dev.countersign.core.request.SignedRequest;
import jakarta.servlet.http.HttpServletRequest;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ServletRequestsTest {
    private static final AddressRanges PROXIES = AddressRanges.parse("10.9.0.0/16");
    private static final RequestHeaders DIRECT = RequestHeaders.NONE.with("Host", "Inner:80");

    @Test
    void theTargetIsRawAndMayHaveLostABareQuestionMark() {
        SignedRequest request =
                ServletRequests.head(TestServlet.of("10.0.0.7", "/shop/a%20b;c", "q=a+b", DIRECT), PROXIES);
        assertThat(List.of(request.authority(), request.target(), request.servicePath()))
                .containsExactly("inner", "/shop/a%20b;c?q=a+b", "/a%20b;c");
        assertThat(request.mayHideQueryMark()).isFalse();
        assertThat(ServletRequests.head(TestServlet.of("10.0.0.7", "/shop", null, DIRECT), PROXIES)
                        .mayHideQueryMark())
                .isTrue();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            10.0.0.7 | 127.0.0.1                      | 10.0.0.7 | http://inner
            10.9.0.1 | 10.0.0.7                       | 10.0.0.7 | https://outer
            10.9.0.1 | 127.0.0.1, 10.0.0.7, 10.9.0.2  | 10.0.0.7 | https://outer
            10.9.0.1 | 10.0.0.7:4711                  | 10.0.0.7 | https://outer
            10.9.0.1 | [fd00::7]:4711                 | fd00::7  | https://outer
            10.9.0.1 | 127.0.0.1, unknown             | unknown  | https://outer
            """)
    void forwardedHeadersCountOnlyFromTrustedProxies(String peer, String hops, String source, String origin) {
        RequestHeaders headers = DIRECT.with("X-Forwarded-For", hops)
                .with("X-Forwarded-Host", "forged", "forged, outer:443")
                .with("X-Forwarded-Proto", "HTTPS");
        HttpServletRequest servlet = TestServlet.of(peer, "/shop/a", null, headers);
        SignedRequest request = ServletRequests.head(servlet, PROXIES);
        assertThat(request.source()).isEqualTo(source).isEqualTo(ServletRequests.source(servlet, PROXIES));
        assertThat(request.proto() + "://" + request.authority()).isEqualTo(origin);
    }

    @ParameterizedTest
    @CsvSource({
        "/shop, /",
        "/shop/health, /health",
        "/shop;x/health, ''",
        "/shopping/health, ''",
        "/x/../shop/health, ''"
    })
    void aPathThatOnlyLooksLikeTheServicesHasNoPathWithinIt(String raw, String within) {
        assertThat(ServletRequests.after("/shop", raw)).isEqualTo(within);
    }
}
