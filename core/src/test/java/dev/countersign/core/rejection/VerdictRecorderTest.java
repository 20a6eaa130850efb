package dev.countersign.core.rejection;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.core.json.Json;
import dev.countersign.core.keyring.Keyring;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.request.SignedRequest;
import dev.countersign.core.secret.Secret;
import dev.countersign.core.secret.SecretEncoding;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.core.verify.CallerFixture;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class VerdictRecorderTest {
    private final Secret key = Secret.random();
    private final RejectionIds ids = new RejectionIds(key);
    private final Logger log = Logger.getLogger("dev.countersign.requests");
    private final List<LogRecord> lines = new ArrayList<>();
    private CallerFixture caller = new CallerFixture(SchemeName.HMAC_HEADERS);
    private VerdictRecorder recorder = new VerdictRecorder(caller.clock, ids);

    @BeforeEach
    void listen() {
        log.setFilter(line -> !lines.add(line));
    }

    @AfterEach
    void stopListening() {
        log.setFilter(null);
    }

    private String send(SignedRequest request) {
        return recorder.record(request, caller.verify(request), caller.trust);
    }

    private String groupOf(String id) {
        return ids.parts(id).group();
    }

    /** A batch has an entry for each sample. */
    private static List<Rejection> groups(Activity activity) {
        return List.copyOf(activity.rejections().stream()
                .collect(Collectors.toMap(Rejection::id, entry -> entry, Rejection::plus))
                .values());
    }

    private SignedRequest forged() {
        return caller.signer(Secret.random()).signed(CallerFixture.request());
    }

    private Activity flush() {
        List<Activity> batches = new ArrayList<>(List.of(new Activity(List.of(), List.of())));
        recorder.flush(batches::add);
        return batches.get(batches.size() - 1);
    }

    @Test
    void likeFailuresShareAGroupButNeverAnId() {
        List<String> given = List.of(send(forged()), send(forged()), send(forged()));
        assertThat(given).doesNotHaveDuplicates();
        assertThat(groups(flush())).singleElement().satisfies(rejection -> {
            assertThat(rejection.count()).isEqualTo(3);
            assertThat(rejection.claimedNode()).isEqualTo(CallerFixture.NODE);
            assertThat(rejection.source()).isEqualTo("10.0.0.7");
            assertThat(given).allMatch(id -> groupOf(id).equals(rejection.id()) && !id.contains(rejection.id()));
            assertThat(groupOf(rejection.id())).isEqualTo(rejection.id());
        });
        assertThat(flush().rejections()).isEmpty();
    }

    @Test
    void anotherInstanceWithTheKeyAgreesOnTheGroupWithinTheHour() {
        String group = groupOf(send(forged()));
        recorder = new VerdictRecorder(caller.clock, new RejectionIds(key));
        assertThat(groupOf(send(forged()))).isEqualTo(group);
        assertThat(groupOf(send(forged().withSource("10.0.0.8")))).isNotEqualTo(group);
        caller.clock.advance(Duration.ofHours(1));
        assertThat(groupOf(send(forged()))).isNotEqualTo(group);
        assertThat(flush().rejections()).hasSize(3);
    }

    @Test
    void aFloodOfStrangersIsCountedInFewGroupsAndARealNodeKeepsItsOwn() {
        SignedRequest forged = forged();
        for (int i = 0; i < 100_000; i++) {
            SignedRequest request =
                    forged.withHeader("X-Client-Id", "stranger-" + i).withSource("10.1." + i % 5000);
            String policy = i % 2 == 0 ? CallerFixture.POLICY : "policy-" + i;
            recorder.record(request, caller.verifier.verify(request, policy, caller.trust), caller.trust);
        }
        String real = groupOf(send(forged));
        Activity activity = flush();
        assertThat(activity.rejections())
                .hasSizeLessThan(HourlyRejections.STRANGERS
                        + HourlyRejections.FLOODING_SOURCES
                        + VerdictRecorder.SPARE_SAMPLES
                        + 5);
        assertThat(activity.rejections().stream().mapToLong(Rejection::count).sum())
                .isEqualTo(100_001);
        assertThat(activity.rejections())
                .filteredOn(rejection -> rejection.id().equals(real))
                .singleElement()
                .matches(rejection -> !rejection.overflow() && rejection.count() == 1);
        assertThat(activity.counts()).hasSize(2);
        assertThat(lines).hasSize(RejectionLog.LINES_PER_SECOND + 1);
        assertThat(lines.get(RejectionLog.LINES_PER_SECOND).getMessage())
                .contains("reason=bad-signature", "node='billing'", "unlogged=99980");
    }

    @Test
    void forgeriesInOneNodesNameFromManySourcesOverflowUnderThatName() {
        SignedRequest forged = forged();
        IntStream.range(0, 1000).forEach(i -> send(forged.withSource("10.2." + i)));
        assertThat(groups(flush()))
                .hasSize(HourlyRejections.PER_NODE + 1)
                .allMatch(rejection -> CallerFixture.NODE.equals(rejection.claimedNode()));
    }

    @Test
    void aBatchThatCannotBeWrittenIsKeptWholeAndSurvivesJson() {
        send(caller.signed());
        send(caller.signedAt(Duration.ofMinutes(-9)));
        assertThatThrownBy(() -> recorder.flush(batch -> {
                    throw new IllegalStateException("The database is down");
                }))
                .hasMessage("The database is down");
        Activity activity = flush();
        assertThat(activity.counts()).containsExactly(new PolicyCount(CallerFixture.POLICY, 1, 1, 0, 0));
        assertThat(activity.rejections()).singleElement().satisfies(rejection -> {
            assertThat(rejection.plus(rejection).count()).isEqualTo(2);
            assertThat(rejection.explanation()).contains("too long ago", "may be 300 s", "clock is 540 s behind");
        });
        assertThat(Json.STRICT.read(Json.LENIENT.bytes(activity), Activity.class))
                .isEqualTo(activity);
        assertThat(flush()).isEqualTo(new Activity(List.of(), List.of()));
    }

    @Test
    void whileNothingCanBeWrittenAGroupHoldsFewSamplesAndItsWholeCount() {
        for (int i = 0; i < 100; i++) {
            send(forged());
            assertThatThrownBy(() -> recorder.flush(batch -> {
                        send(forged());
                        throw new IllegalStateException("The database is down");
                    }))
                    .hasMessage("The database is down");
        }

        Activity activity = flush();
        assertThat(activity.rejections()).hasSize(RejectionCounter.SAMPLES_PER_BATCH);
        assertThat(groups(activity)).singleElement().matches(group -> group.count() == 200);
    }

    @Test
    void aGroupKeepsItsFirstSampleAndFewOfItsLatest() {
        for (int length : List.of(1, RequestDetails.MAX_LENGTH)) {
            String text = "x".repeat(length);
            List<RequestSample> kept = List.of();
            for (int i = 0; i < 100; i++) {
                kept = new RequestSample("id-" + i, new RequestDetails(text, text, text, null), null).addedTo(kept);
            }

            assertThat(kept)
                    .extracting(RequestSample::id)
                    .startsWith("id-0")
                    .endsWith("id-99")
                    .hasSize(length == 1 ? RequestSample.MAX_KEPT : 2);
        }
    }

    @Test
    void aSuccessIsLoggedOnlyIfThePolicyAsks() {
        assertThat(send(caller.signed())).isNull();
        assertThat(lines).isEmpty();
        caller.changePolicy(policy -> policy.logSuccesses(true));
        send(caller.signed());
        assertThat(lines).singleElement().matches(line -> line.getMessage().contains("node='billing'"));
    }

    @Test
    void aRefusedEnvelopeIsLoggedWithItsFirst120CharactersEscaped() {
        caller = new CallerFixture(SchemeName.ENVELOPE);
        send(CallerFixture.request().withBody(("\n\u001b" + "ö".repeat(118) + "beyond").getBytes(UTF_8)));
        assertThat(lines).singleElement().satisfies(line -> {
            assertThat(line.getLevel()).isEqualTo(Level.WARNING);
            assertThat(line.getMessage()).endsWith("body=\\n\\u001b" + "ö".repeat(118));
        });
    }

    @Test
    void anEnvelopeThatCouldStillServeIsLoggedWithoutItsSignature() {
        caller = new CallerFixture(SchemeName.ENVELOPE);
        Clock ahead = Clock.offset(caller.clock, Duration.ofMinutes(9));
        send(caller.signer().withClock(ahead).signed(CallerFixture.request().withBody(new byte[0])));
        assertThat(lines.get(0).getMessage()).endsWith("\"sig\":\"HIDDEN\"}");
    }

    @Test
    void aClaimedNodeCannotForgeALogLine() {
        send(forged().withHeader("X-Client-Id", "a\r\nAccepted"));
        assertThat(lines.get(0).getMessage()).contains("node='a\\r\\nAccepted'");
    }

    @ParameterizedTest
    @EnumSource
    void theExpectedTextHoldsNoSensitiveValueOrPayload(SchemeName scheme) {
        caller = new CallerFixture(scheme);
        SignedRequest request =
                CallerFixture.request().withTarget("/a;jsessionid=hush?page=2&API_key=hush&x=" + "hush".repeat(8));
        SignedRequest signed = caller.signer().signed(request).withHeader("Authorization", "Bearer hush");
        if (scheme == SchemeName.RFC9421) {
            String input = signed.headers().all("signature-input").get(0);
            signed = signed.withHeader(
                    "signature-input", input.replace("(", "(\"authorization\" \"@query-param\";name=\"API_key\" "));
        }
        caller.change(
                TrustChange.revoke(CallerFixture.NODE),
                TrustChange.put(caller.keyring.withVersions(
                        Keyring.create("other", SecretEncoding.TEXT, Secret.random(), Instant.EPOCH)
                                .versions())));
        send(signed);
        RequestDetails shown = flush().rejections().get(0).particulars();
        assertThat(shown.request()).isEqualTo("POST /a;jsessionid=HIDDEN?page=2&API_key=HIDDEN&x=HIDDEN");
        assertThat(shown.expectedText())
                .doesNotContain("hush", "Größe")
                .contains(scheme.usesPolicyKeyring() ? scheme == SchemeName.ENVELOPE ? "v1\n" : "billing" : "page=2");
    }
}
