package dev.countersign.core.hint;

import static dev.countersign.core.verify.CallerFixture.request;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.core.TestClock;
import dev.countersign.core.joinrule.MatchedClaims;
import dev.countersign.core.keyring.Keyring;
import dev.countersign.core.node.SigningKey;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.request.SignedRequest;
import dev.countersign.core.scheme.CredentialValues;
import dev.countersign.core.scheme.RequestSigner;
import dev.countersign.core.scheme.SignerKeys;
import dev.countersign.core.seal.SiteKeys;
import dev.countersign.core.secret.Secret;
import dev.countersign.core.secret.SecretEncoding;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.core.verify.CallerFixture;
import dev.countersign.core.verify.Verdict;
import dev.countersign.core.verify.VerificationFailure;
import dev.countersign.core.workload.WorkloadToken;
import dev.countersign.core.workload.WorkloadTrust;
import java.net.URI;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class FailedRequestTest {
    private static Hint hint(CallerFixture caller, SignedRequest request) {
        VerificationFailure failure = ((Verdict.Failed) caller.verify(request)).failure();
        return FailedRequest.of(request, failure, caller.policy(), caller.trust, caller.clock.millis())
                .flatMap(FailedRequest::diagnose)
                .map(found -> {
                    assertThat(found.explanation()).doesNotContain(SecretEncoding.TEXT.expose(caller.secret));
                    return found.hint();
                })
                .orElse(null);
    }

    @ParameterizedTest
    @EnumSource(names = {"RFC9421", "HMAC_HEADERS", "ENVELOPE", "JOIN_TOKEN"})
    void aMishandledOrWrongSecretIsNamed(SchemeName scheme) {
        CallerFixture caller = new CallerFixture(scheme);
        Secret other = Secret.random();
        caller.change(TrustChange.put(Keyring.create("other", SecretEncoding.HEX, other, Instant.EPOCH)));
        String text = SecretEncoding.TEXT.expose(caller.secret);
        Function<Secret, Hint> with =
                secret -> hint(caller, caller.signer(secret).signed(request()));
        assertThat(with.apply(Secret.ofText(text + "\n"))).isEqualTo(Hint.SECRET_WHITESPACE);
        assertThat(with.apply(SecretEncoding.HEX.decode(text))).isEqualTo(Hint.SECRET_ENCODING);
        assertThat(with.apply(other)).isEqualTo(Hint.OTHER_KEYRING);
        assertThat(with.apply(Secret.random())).isNull();
        caller.change(
                TrustChange.put(Keyring.create(CallerFixture.KEYRING, SecretEncoding.BASE64, other, Instant.EPOCH)));
        assertThat(with.apply(Secret.ofText(SecretEncoding.BASE64.expose(other))))
                .isEqualTo(Hint.SECRET_ENCODING);
    }

    @ParameterizedTest
    @CsvSource({
        "/v1/a%20b, QUERY_OMITTED",
        "/a%20b?page=2, PATH_PREFIX",
        "/?page=2, PATH_PREFIX",
        "/api/v1/a%20b?page=2, PATH_PREFIX",
        "/v1/a b?page=2, PATH_ENCODING",
        "/v1/a%2520b?page=2, PATH_ENCODING",
        "https://orders.example/v1/a%20b?page=2, FULL_URL",
        "/elsewhere,"
    })
    void aTargetSignedOtherwiseThanSentIsNamed(String signedTarget, Hint expected) {
        for (SchemeName scheme : List.of(SchemeName.RFC9421, SchemeName.HMAC_HEADERS, SchemeName.ED25519_HEADERS)) {
            CallerFixture caller = new CallerFixture(scheme);
            SignedRequest signed = caller.signer().signed(request().withTarget(signedTarget));
            assertThat(hint(caller, signed.withTarget(request().target()).withHeader("X-Forwarded-Prefix", "/api")))
                    .isEqualTo(expected);
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ' ',
            value = {
                "/users/ada%40corp.example /users/ada@corp.example PATH_ENCODING",
                "/at/12%3A30%2B01%2C5?a=%40 /at/12:30+01,5?a=%40 PATH_ENCODING",
                "/%7eada /~ada PATH_ENCODING",
                "/caf%c3%a9 /caf%C3%A9 PATH_ENCODING",
                "/projects/team%2Fapp/tags /projects/team/app/tags PATH_ENCODING",
                "/files/a%2Fb%2Fc /files/a/b/c PATH_ENCODING",
                "/users/CORP%5Cada /users/CORP/ada PATH_ENCODING",
                "/a|b%20c /a%7Cb%20c PATH_ENCODING",
                "/a%20b?b=1;c=%20 /a%20b?b=1%3Bc=%20 PATH_ENCODING",
                "/a//b /a/b TARGET_REWRITTEN",
                "//a?b /a?b TARGET_REWRITTEN",
                "/a/./b /a/b TARGET_REWRITTEN",
                "/a/ /a TARGET_REWRITTEN",
                "/a?b=1;c=2 /a?b=1&c=2 TARGET_REWRITTEN",
                "/a?b=1&c=2;3 /a?b=1&c=2&3 TARGET_REWRITTEN",
                "/reported/../a?b /a TARGET_REWRITTEN"
            })
    void aTargetThatAProxyRewroteIsNamed(String sent, String arrived, Hint expected) {
        for (SchemeName scheme : List.of(SchemeName.RFC9421, SchemeName.HMAC_HEADERS, SchemeName.ED25519_HEADERS)) {
            CallerFixture caller = new CallerFixture(scheme);
            SignedRequest signed = caller.signer().signed(request().withTarget(sent));

            assertThat(hint(caller, signed.withTarget(arrived).withHeader("X-Envoy-Original-Path", "/reported/../a?b")))
                    .isEqualTo(expected);
        }
    }

    @Test
    void aMethodInLowerCaseAndAHostChangedByAProxyAreNamed() {
        CallerFixture caller = new CallerFixture(SchemeName.RFC9421);
        assertThat(hint(
                        caller,
                        caller.signer().signed(request().withMethod("post")).withMethod("POST")))
                .isEqualTo(Hint.METHOD_CASE);
        assertThat(hint(caller, caller.signed().withOrigin("http", "orders.example:8080")))
                .isEqualTo(Hint.AUTHORITY_CHANGED);
        assertThat(hint(
                        caller,
                        caller.signed()
                                .withOrigin("http", "10.0.0.9")
                                .withHeader("X-Forwarded-Host", "orders.example")))
                .isEqualTo(Hint.AUTHORITY_CHANGED);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{\"a\":[1,2.50],\"b\":\"ö\"}",
                "{\"a\": [1, 2.50], \"b\": \"\\u00f6\"}",
                "{\n  \"a\": [\n    1,\n    2.50\n  ],\n  \"b\": \"ö\"\n}",
                "{ \"a\":[1,2.50],\"b\":\"ö\"}\n"
            })
    void aBodyWrittenOutAgainIsNamed(String signedBody) {
        byte[] sent = "{ \"a\":[1,2.50],\"b\":\"ö\"}".getBytes(UTF_8);
        for (SchemeName scheme : List.of(SchemeName.RFC9421, SchemeName.ED25519_HEADERS)) {
            CallerFixture caller = new CallerFixture(scheme);
            SignedRequest signed = caller.signer().signed(request().withBody(signedBody.getBytes(UTF_8)));
            assertThat(hint(caller, signed.withBody(sent))).isEqualTo(Hint.BODY_RESERIALISED);
        }
    }

    @Test
    void aRespacedPayloadAndAnOmittedBodyAreNamed() {
        CallerFixture envelope = new CallerFixture(SchemeName.ENVELOPE);
        SignedRequest signed = envelope.signed();
        byte[] respaced = new String(CredentialValues.body(signed), UTF_8)
                .replace("[1,", "[1, ")
                .getBytes(UTF_8);
        assertThat(hint(envelope, signed.withBody(respaced))).isEqualTo(Hint.BODY_RESERIALISED);
        CallerFixture caller = new CallerFixture(SchemeName.ED25519_HEADERS);
        assertThat(hint(
                        caller,
                        caller.signer().signed(request().withBody(new byte[0])).withBody(CallerFixture.BODY)))
                .isEqualTo(Hint.BODY_OMITTED);
    }

    @ParameterizedTest
    @EnumSource
    void aClockIsBlamedOnlyForARequestThatItsNodeSigned(SchemeName scheme) {
        CallerFixture caller = new CallerFixture(scheme);
        assertThat(hint(caller, caller.signedAt(Duration.ofMinutes(-9)))).isEqualTo(Hint.CLOCK_SKEW);
        assertThat(hint(caller, caller.signedAt(Duration.ofMinutes(9)))).isEqualTo(Hint.CLOCK_SKEW);
        SignedRequest forged = caller.signer(new SignerKeys(CallerFixture.NODE, SigningKey.generate(), Secret.random()))
                .withClock(Clock.offset(caller.clock, Duration.ofMinutes(9)))
                .signed(request());
        assertThat(hint(caller, forged)).isNull();
    }

    @Test
    void aTimestampInTheWrongUnitIsNamed() {
        CallerFixture millis = new CallerFixture(SchemeName.HMAC_HEADERS);
        Clock inSeconds = new TestClock(Instant.ofEpochMilli(millis.clock.millis() / 1000));
        assertThat(hint(millis, millis.signer().withClock(inSeconds).signed(request())))
                .isEqualTo(Hint.TIMESTAMP_UNIT);
        CallerFixture seconds = new CallerFixture(SchemeName.RFC9421);
        Clock inMillis = new TestClock(Instant.ofEpochSecond(seconds.clock.millis()));
        assertThat(hint(seconds, seconds.signer().withClock(inMillis).signed(request())))
                .isEqualTo(Hint.TIMESTAMP_UNIT);
    }

    @Test
    void aPathFromTheOtherSideOfTheGatewayIsNamed() {
        CallerFixture caller = new CallerFixture(SchemeName.HMAC_HEADERS);
        caller.changePolicy(policy -> policy.upstream(URI.create("http://orders.internal/base/")));
        List<String> sides = List.of("/gateway/orders/a?b", "/base/a?b");

        for (int side = 0; side < 2; side++) {
            SignedRequest signed = caller.signer().signed(request().withTarget(sides.get(side)));

            assertThat(hint(caller, signed.withTarget(sides.get(1 - side)).withServicePath("/a")))
                    .isEqualTo(Hint.PATH_PREFIX);
        }
    }

    @Test
    void aBodyAsLargeAsTheDefaultLimitStillGetsItsHint() {
        CallerFixture caller = new CallerFixture(SchemeName.RFC9421);
        SignedRequest large = request().withBody(new byte[FailedRequest.MAX_BODY]);

        assertThat(hint(
                        caller,
                        caller.signer().signed(large.withTarget(large.path())).withTarget(large.target())))
                .isEqualTo(Hint.QUERY_OMITTED);
    }

    @Test
    void aReplicaGetsHintsByTheKeyInItsToken() {
        CallerFixture caller = new CallerFixture(SchemeName.RFC9421);
        SiteKeys site = SiteKeys.generate("east");
        caller.change(new TrustChange.OfWorkloads(
                new WorkloadTrust(Map.of("east", site.identity().signingKey()), Map.of())));
        SigningKey key = SigningKey.generate();
        String token = new WorkloadToken(
                        "east",
                        CallerFixture.NODE,
                        key.publicKey(),
                        "pods",
                        new MatchedClaims("issuer", "audience", Map.of()),
                        caller.clock.instant().plusSeconds(600))
                .sign(site);
        RequestSigner replica = caller.signer(new SignerKeys(CallerFixture.NODE, key, null, token));
        SignedRequest early = replica.signed(request());

        caller.clock.advance(Duration.ofMinutes(5));
        assertThat(hint(caller, early)).isEqualTo(Hint.CLOCK_SKEW);
        caller.clock.advance(Duration.ofMinutes(6));
        assertThat(hint(caller, replica.signed(request()))).isEqualTo(Hint.TOKEN_EXPIRED);
    }
}
