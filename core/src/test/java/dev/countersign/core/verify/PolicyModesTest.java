package dev.countersign.core.verify;

import static dev.countersign.core.verify.CallerFixture.BODY;
import static dev.countersign.core.verify.CallerFixture.request;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.core.policy.ExemptRoute;
import dev.countersign.core.policy.Mode;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.reason.Reason;
import dev.countersign.core.request.RequestBody;
import dev.countersign.core.request.SignedRequest;
import dev.countersign.core.secret.Secret;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class PolicyModesTest {
    @Test
    void anUnknownPolicyRefuses() {
        CallerFixture caller = new CallerFixture(SchemeName.RFC9421);
        Verdict verdict = caller.verifier.verify(caller.signed(), "other", caller.trust);
        assertThat(verdict.goesOn()).isFalse();
        assertThat(CallerFixture.reason(verdict)).isEqualTo(Reason.FORBIDDEN);
    }

    @ParameterizedTest
    @EnumSource(names = {"OFF", "SOFT"})
    void withoutEnforcingAnEnvelopeIsUnwrappedAndAnyOtherBodyIsUnchanged(Mode mode) {
        CallerFixture caller = new CallerFixture(SchemeName.ENVELOPE);
        caller.changePolicy(policy -> policy.mode(mode));
        for (SignedRequest sent :
                List.of(request(), caller.signer(Secret.random()).signed(request()))) {
            Verdict verdict = caller.verify(sent);
            assertThat(verdict).isInstanceOf(mode == Mode.OFF ? Verdict.Unchecked.class : Verdict.Failed.class);
            assertThat(verdict.goesOn()).isTrue();
            assertThat(((RequestBody.Bytes) verdict.body()).bytes()).isEqualTo(BODY);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "GET, /health, 127.0.0.1, true",
        "GET, /health, 0:0:0:0:0:0:0:1, true",
        "GET, /health, ::ffff:127.0.0.1, true",
        "GET, /health, 10.0.0.7, false",
        "POST, /health, 127.0.0.1, false",
        "GET, /health/../admin, 127.0.0.1, false",
        "GET, /health;x, 127.0.0.1, false",
        "GET, /health%2F..%2Fadmin, 127.0.0.1, false",
        "GET, /%68ealth, 127.0.0.1, false",
        "GET, //health, 127.0.0.1, false"
    })
    void onlyTheExactRouteFromItsSourcesIsExempt(String method, String path, String source, boolean exempt) {
        CallerFixture caller = new CallerFixture(SchemeName.HMAC_HEADERS);
        caller.changePolicy(policy -> policy.exempt(List.of(new ExemptRoute("GET", "/health", null))));
        SignedRequest request = SignedRequest.of(method, "http", "orders", path).withSource(source);
        assertThat(caller.verify(request).goesOn()).isEqualTo(exempt);
    }

    @Test
    void theBodyLimitIsInclusiveAndComesFirst() {
        CallerFixture caller = new CallerFixture(SchemeName.HMAC_HEADERS);
        caller.changePolicy(policy -> policy.bodyLimit(BODY.length));
        caller.assertAccepted(caller.signed());
        caller.assertRefused(request().withBody(new byte[BODY.length + 1]), Reason.TOO_LARGE);
        caller.assertRefused(caller.signed().withBody(RequestBody.pending(Long.MAX_VALUE)), Reason.TOO_LARGE);
        caller.assertRefused(caller.signed().withBody(RequestBody.unseen(BODY.length + 1)), Reason.TOO_LARGE);
    }

    @ParameterizedTest
    @CsvSource({
        "RFC9421, false, BODY_UNVERIFIED",
        "RFC9421, true,",
        "ED25519_HEADERS, true, BODY_UNVERIFIED",
        "ENVELOPE, true, BODY_UNVERIFIED",
        "HMAC_HEADERS, false,",
        "JOIN_TOKEN, false,"
    })
    void anUnseenBodyPassesOnlyWhereItIsUnsignedOrKnowinglyAllowed(SchemeName scheme, boolean allow, Reason expected) {
        CallerFixture caller = new CallerFixture(scheme);
        caller.changePolicy(policy -> policy.allowUnverifiedBody(allow));
        for (long length : new long[] {BODY.length, -1}) {
            Verdict verdict = caller.verify(caller.signed().withBody(RequestBody.unseen(length)));
            assertThat(CallerFixture.reason(verdict)).isEqualTo(expected);
        }
    }

    @Test
    void anUnseenBodyCannotRideOnASignatureForNone() {
        CallerFixture caller = new CallerFixture(SchemeName.RFC9421);
        caller.changePolicy(policy -> policy.allowUnverifiedBody(true));
        SignedRequest bodiless = caller.signer().signed(request().withBody(RequestBody.EMPTY));
        caller.assertRefused(bodiless.withBody(RequestBody.unseen(5)), Reason.WEAK_COVERAGE);
        caller.assertRefused(bodiless.withBody(RequestBody.unseen(-1)), Reason.BODY_UNVERIFIED);
        caller.assertAccepted(bodiless.withBody(RequestBody.unseen(0)));
    }

    @Test
    void aRequestMadeForAnotherAuthorityIsForbidden() {
        CallerFixture caller = new CallerFixture(SchemeName.RFC9421);
        caller.changePolicy(policy -> policy.authorities(List.of("Orders.example:443")));
        caller.assertAccepted(caller.signed());
        for (String other : List.of("stock.example", "orders.example:8443")) {
            caller.assertRefused(caller.signer().signed(request().withOrigin("https", other)), Reason.FORBIDDEN);
        }
    }
}
