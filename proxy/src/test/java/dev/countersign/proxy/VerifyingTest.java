package dev.countersign.proxy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.countersign.core.Digests;
import dev.countersign.core.policy.Mode;
import dev.countersign.core.policy.NonceHome;
import dev.countersign.core.reason.Reason;
import dev.countersign.core.request.SignedRequest;
import dev.countersign.core.verify.CallerFixture;
import dev.countersign.core.verify.RefusalResponse;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class VerifyingTest extends ProxyFixture {
    private static final int LARGE = 3 << 20;

    @Test
    void theServiceGetsTheRequestUnchangedWithOnlyTheProvenCaller() throws IOException {
        SignedRequest request = signed("GET", "/a%2Fb;c?x=%24&x=2")
                .withHeader("X-Town", "Malm\u00c3\u00b6", "two")
                .withHeader("Countersign_Node", "boss")
                .withHeader("X-Forwarded-For", "10.0.0.1");
        service.answer = (seen, out) ->
                out.send("HTTP/1.1 200 OK\r\nSet-Cookie: a=\u00e5\r\nSet-Cookie: b\r\nContent-Length: 0\r\n\r\n");

        HttpSocket.Message response = connect(verifyingPort()).send(request).read();

        HttpSocket.Message seen = service.seen.get(0);
        assertThat(response.header("set-cookie")).isEqualTo("a=\u00e5|b");
        assertThat(seen.line()).isEqualTo("GET /a%2Fb;c?x=%24&x=2 HTTP/1.1");
        assertThat(Stream.of("x-town", "countersign-node", "countersign_node", "x-forwarded-for")
                        .map(seen::header))
                .containsExactly("Malm\u00c3\u00b6|two", "billing", null, "127.0.0.1");
    }

    @ParameterizedTest
    @CsvSource({
        "10, false, LOCAL",
        "100000, true, LOCAL",
        "3145728, false, LOCAL",
        "3145728, true, LOCAL",
        "3145728, true, SERVER"
    })
    void aBodyArrivesWholeAndAnAlteredOneNotAtAll(int length, boolean chunked, NonceHome nonces) throws IOException {
        caller.changePolicy(policy -> policy.nonces(nonces));
        byte[] body = Digests.random(length);
        HttpSocket client = connect(verifyingPort());

        for (SignedRequest request : List.of(signed(body).withBody(new byte[length]), signed(body))) {
            (chunked ? client.sendChunked(request) : client.send(request)).read();
        }

        assertThat(verdicts).extracting(CallerFixture::reason).containsExactly(Reason.BODY_MISMATCH, null);
        assertThat(service.connections).hasValue(1);
        assertThat(service.seen).singleElement().satisfies(seen -> {
            assertThat(Arrays.equals(seen.body(), body)).isTrue();
            assertThat(seen.header("content-length")).isEqualTo(String.valueOf(length));
        });
        assertThat(folder).isEmptyDirectory();
    }

    @Test
    void onlyAProvenCallerIsAskedToContinue() throws IOException {
        InetSocketAddress port = verifyingPort();
        SignedRequest request = signed(new byte[5]);
        String[] lines = {"Content-Length: 5", "Expect: 100-continue"};

        HttpSocket forger = connect(port).send(HttpSocket.head(request.withTarget("/other"), lines));
        HttpSocket honest = connect(port).send(HttpSocket.head(request, lines));

        assertThat(forger.read().status()).isEqualTo(401);
        assertThat(forger.isClosedByPeer()).isTrue();
        assertThat(honest.readHead().status()).isEqualTo(100);
        assertThat(honest.send(new byte[5]).read().status()).isEqualTo(200);
    }

    @Test
    void theReplayedHeadOfALargeUploadIsRefusedBeforeItsBody() throws IOException {
        InetSocketAddress port = verifyingPort();
        SignedRequest request = signed(new byte[LARGE]);
        assertThat(connect(port).send(request).read().status()).isEqualTo(200);

        connect(port).send(HttpSocket.head(request, "Content-Length: " + LARGE)).read();

        assertThat(lastReason()).isEqualTo(Reason.REPLAY);
    }

    @Test
    void aFullSpoolIsA503AndIsFreeAgainAfterwards() throws IOException {
        spoolLimit = 2 << 20;
        InetSocketAddress port = verifyingPort();

        HttpSocket.Message refused = connect(port).send(signed(new byte[LARGE])).read();

        assertThat(refused.status()).isEqualTo(503);
        assertThat(refused.header("retry-after")).isNotNull();
        assertThat(service.seen).isEmpty();
        assertThat(connect(port).send(signed(new byte[2 << 20])).read().status())
                .isEqualTo(200);
    }

    @Test
    void aSpoolFileThatCannotBeWrittenIsA503() throws IOException {
        folder = Files.createDirectory(folder.resolve("spool"));
        InetSocketAddress port = verifyingPort();
        Files.delete(folder);

        assertThat(connect(port).send(signed(new byte[LARGE])).read().status()).isEqualTo(503);
    }

    @ParameterizedTest
    @CsvSource({"ENFORCE, 413", "SOFT, 200", "OFF, 200"})
    void aChunkedBodyOverTheLimitPassesWholeOnlyIfNothingIsEnforced(Mode mode, int status) throws IOException {
        caller.changePolicy(policy -> policy.mode(mode).bodyLimit(2 << 20));
        byte[] body = Digests.random(LARGE);

        HttpSocket.Message response =
                connect(verifyingPort()).sendChunked(signed(body)).read();

        assertThat(response.status()).isEqualTo(status);
        assertThat(response.header(RefusalResponse.ID_HEADER) != null).isEqualTo(mode != Mode.OFF);
        assertThat(service.seen).hasSize(status == 200 ? 1 : 0).allSatisfy(seen -> {
            assertThat(Arrays.equals(seen.body(), body)).isTrue();
            assertThat(seen.header("countersign-node")).isNull();
        });
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "Content-Length: 3\r\nTransfer-Encoding: chunked\r\n\r\n0\r\n\r\n",
                "Content-Length: 0\r\nContent-Length: 5\r\n\r\n",
                "Content-Length: +5\r\n\r\nabcde",
                "Transfer-Encoding: identity\r\n\r\n",
                "Transfer-Encoding: gzip, chunked\r\n\r\n0\r\n\r\n",
                "Transfer-Encoding: chunked\r\nTransfer-Encoding: chunked\r\n\r\n0\r\n\r\n",
                "Transfer-Encoding : chunked\r\n\r\n0\r\n\r\n",
                "Transfer-Encoding: chunked\r\n\r\nzz\r\n",
                "Transfer-Encoding: chunked\r\n\r\n1;a\nb\r\n0\r\n\r\n",
                "X: a\nContent-Length: 0\r\n\r\n",
                "X: a\u0000b\r\n\r\n",
                "Host: other\r\n\r\n"
            })
    void ambiguousFramingIsRefusedAndTheConnectionClosed(String rest) throws IOException {
        caller.changePolicy(policy -> policy.mode(Mode.OFF));

        HttpSocket client = connect(verifyingPort())
                .send("POST / HTTP/1.1\r\nHost: a\r\n" + rest + "GET / HTTP/1.1\r\nHost: a\r\n\r\n");

        assertThat(client.read().status()).isEqualTo(400);
        assertThat(client.isClosedByPeer()).isTrue();
        assertThat(service.seen).isEmpty();
    }

    @Test
    void headersAreBounded() throws IOException {
        InetSocketAddress port = verifyingPort();
        for (String lines : List.of("X: " + "a".repeat(33_000) + "\r\n", "X: a\r\n".repeat(201))) {
            assertThat(connect(port)
                            .send("GET / HTTP/1.1\r\nHost: a\r\n" + lines + "\r\n")
                            .read()
                            .status())
                    .isEqualTo(431);
        }
    }

    @Test
    void pipelinedRequestsAreEachVerifiedAndAnsweredInOrder() throws IOException {
        SignedRequest once = signed("GET", "/1");
        HttpSocket client = connect(verifyingPort())
                .send(HttpSocket.head(once) + HttpSocket.head(once) + HttpSocket.head(signed("GET", "/2")));

        assertThat(List.of(
                        client.read().status(),
                        client.read().status(),
                        client.read().status()))
                .containsExactly(200, 401, 200);
        assertThat(service.seen).hasSize(2);
    }

    @Test
    void strangersWhoHoldConnectionsDoNotKeepACallerOut() throws IOException {
        maxConnections = 4;
        InetSocketAddress port = verifyingPort();
        HttpSocket known = connect(port);
        known.send(signed("GET", "/")).read();
        HttpSocket first = connect(port).send("GET / HT");
        for (int i = 0; i < 20; i++) {
            connect(port).send(request("GET", "/")).read();
        }

        assertThat(first.isClosedByPeer()).isTrue();
        assertThat(known.send(signed("GET", "/")).read().status()).isEqualTo(200);
        assertThat(connect(port).send(signed("GET", "/")).read().status()).isEqualTo(200);
    }

    @Test
    void silentClientsAndServicesTimeOut() throws IOException {
        timeout = Duration.ofSeconds(1);
        service.answer = (seen, out) -> {};
        InetSocketAddress port = verifyingPort();

        HttpSocket inHeaders = connect(port).send("GET / HT");
        HttpSocket inBody = connect(port).send(HttpSocket.head(signed(new byte[5]), "Content-Length: 5"));
        HttpSocket waiting = connect(port).send(signed("GET", "/"));

        assertThat(inHeaders.isClosedByPeer()).isTrue();
        assertThat(inBody.read().status()).isEqualTo(408);
        assertThat(waiting.read().status()).isEqualTo(504);
    }

    @Test
    void forwardAuthJudgesTheDescribedRequestAndItsBody() throws IOException {
        HttpSocket asker = connect(verifying().addresses("forward-auth").get(0));
        BiFunction<String, SignedRequest, SignedRequest> question = (route, original) -> original.withMethod("GET")
                .withTarget(route)
                .withHeader("X-Forwarded-Method", original.method())
                .withHeader("X-Forwarded-Uri", original.target())
                .withHeader("X-Forwarded-Host", original.authority());
        SignedRequest plain = question.apply("/orders", signed("GET", "/a?b"));

        assertThat(asker.send(plain).read().header("countersign-node")).isEqualTo("billing");
        assertThat(asker.send(plain).read().status()).isEqualTo(401);
        assertThat(asker.sendChunked(question.apply("/_body/orders", signed(new byte[9])))
                        .read()
                        .status())
                .isEqualTo(200);
        asker.send(question.apply("/_body/orders", signed(new byte[9]).withBody(new byte[8])))
                .read();
        assertThat(lastReason()).isEqualTo(Reason.BODY_MISMATCH);
    }

    @Test
    void drainingEndsReadinessAndFinishesTheRequestUnderWay() throws Exception {
        CountDownLatch release = new CountDownLatch(1);
        service.answer = (seen, out) -> {
            release.await();
            out.send(TestService.OK);
        };
        Proxy proxy = verifying();
        HttpSocket admin = connect(proxy.addresses("admin").get(0));
        HttpSocket idle = connect(proxy.addresses("verify").get(0));
        HttpSocket busy = connect(proxy.addresses("verify").get(0)).send(signed("GET", "/"));
        await().until(() -> service.seen.size() == 1);
        assertThat(admin.send(request("GET", "/metrics")).read().text())
                .contains("countersign_proxy_ready 1", "countersign_proxy_verification_duration_seconds_count 1");

        CompletableFuture<Boolean> drained = CompletableFuture.supplyAsync(() -> proxy.drain(Duration.ZERO, timeout));

        assertThat(idle.isClosedByPeer()).isTrue();
        assertThat(admin.send(request("GET", "/ready")).read().status()).isEqualTo(503);
        assertThat(drained).isNotDone();
        release.countDown();
        assertThat(busy.read().text()).isEqualTo("ok");
        assertThat(admin.send(request("GET", "/metrics")).read().text())
                .contains("countersign_proxy_upstream_duration_seconds_count{listener=\"verify\"} 1");
        busy.close();
        assertThat(drained.join()).isTrue();
    }
}
