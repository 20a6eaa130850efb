package dev.countersign.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.core.seal.SealedMessage;
import java.net.http.HttpRequest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a site without peers, in the default mode, answers on the routes for other sites. */
class SingleSiteIT {
    private final Api api = Server.shared().api();

    @ParameterizedTest
    @CsvSource({"gossip/sync, 401", "internal/quorum/vote, 404", "internal/ticket, 404", "internal/nonces, 404"})
    void itServesNoMessage(String route, int status) {
        Answer answer = Api.send(HttpRequest.newBuilder(api.at("/api/" + route))
                .header("Content-Type", SealedMessage.MEDIA_TYPE)
                .POST(HttpRequest.BodyPublishers.ofString("anything")));

        assertThat(answer.status()).isEqualTo(status);
        assertThat(answer.header("Content-Type")).startsWith("application/problem+json");
    }

    @Test
    void itShowsItsPublicKeysAndSealsItsWrappingKeyToNobody() {
        assertThat(api.get("/api/gossip/kem-info").ok().json().fieldNames())
                .toIterable()
                .containsExactlyInAnyOrder("node_id", "kem_public_key_der", "gossip_signing_pub_key_der");
        assertThat(api.get("/api/gossip/wrapping-key").status()).isEqualTo(403);
    }
}
