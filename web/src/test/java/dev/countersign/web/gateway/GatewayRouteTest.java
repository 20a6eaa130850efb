package dev.countersign.web.gateway;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.core.ProblemException;
import dev.countersign.core.request.SignedRequest;
import java.net.URI;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class GatewayRouteTest {
    private static GatewayRoute route(String target) {
        return GatewayRoute.of("/app", SignedRequest.of("GET", "http", "gateway.example", target));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "/..",
                "/../x",
                "/a/../../x",
                "/%2e%2e/x",
                "/.%2E/x",
                "/..%2fx",
                "/a%2f..%2f..%2fx",
                "/..%5cx",
                "/a\\..\\x",
                "/a\\b",
                "/..;/x",
                "/..%3b/x",
                "/%252e%252e/x",
                "/%25%32%65%25%32%65/x",
                "/%252525252e",
                "/..%20/x",
                "/..%00x",
                "/..%3fx",
                "//other.example/x",
                "/%2fother.example",
                "/%5cother.example",
                "/a#b",
                "/a?b#c",
                "/\u00e9",
                "/a?b c"
            })
    void aTargetThatCouldLeaveTheBasePathIsRefused(String rest) {
        assertThatThrownBy(() -> route("/app/gateway/orders" + rest))
                .isInstanceOf(ProblemException.class)
                .hasMessageContaining("does not forward");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "/app/x/../gateway/orders/a",
                "/app/%67ateway/orders/a",
                "/app//gateway/orders/a",
                "/gateway/orders/a"
            })
    void aPathThatOnlyResolvesToTheGatewayIsRefused(String target) {
        assertThatThrownBy(() -> route(target)).hasMessageContaining("Start the path with /app/gateway/");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "/",
                "/a%20b?q=a+b%26c",
                "/a%2Fb",
                "/a..b/...",
                "/..a",
                "/a//b/",
                "/./a",
                "/@other.example",
                "/a;v=1",
                "/100%25",
                "/a?next=../../x",
                "/a?",
                "/a?x=|{}\\"
            })
    void anyOtherTargetFollowsTheBasePathUnchanged(String rest) {
        GatewayRoute route = route("/app/gateway/orders" + rest);

        assertThat(route.policy()).isEqualTo("orders");
        assertThat(route.targetAt(URI.create("http://orders.example/base/"))).isEqualTo("/base" + rest);
        assertThat(route.targetAt(URI.create("http://orders.example"))).isEqualTo(rest);
    }

    @Test
    void aPathThatEndsWithThePolicyIsTheUpstreamsRoot() {
        assertThat(route("/app/gateway/orders?a=1").targetAt(URI.create("http://orders.example")))
                .isEqualTo("/?a=1");
    }
}
