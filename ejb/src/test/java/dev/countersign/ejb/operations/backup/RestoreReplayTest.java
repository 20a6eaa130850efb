package dev.countersign.ejb.operations.backup;

import static dev.countersign.ejb.TestSite.ADMIN;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.core.Digests;
import dev.countersign.core.TestClock;
import dev.countersign.core.health.HealthCheck;
import dev.countersign.core.json.Json;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.replay.ClaimResult;
import dev.countersign.core.replay.NonceClaim;
import dev.countersign.core.secret.Secret;
import dev.countersign.core.secret.SecretEncoding;
import dev.countersign.ejb.TestPostgres;
import dev.countersign.ejb.TestSite;
import dev.countersign.ejb.fleet.ticket.TicketService;
import dev.countersign.ejb.fleet.ticket.TicketSpec;
import dev.countersign.ejb.operations.monitoring.HealthService;
import dev.countersign.ejb.peer.quorum.HomeSiteReplayStore;
import dev.countersign.ejb.policy.PolicyService;
import dev.countersign.ejb.policy.PolicySpec;
import dev.countersign.ejb.replay.InstanceReplayStore;
import dev.countersign.ejb.verification.Readiness;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** No request that the old site accepted is accepted by the restored one. */
class RestoreReplayTest {
    private static final Duration WIDE = Duration.ofMinutes(20);
    private static final Duration PAST_ANY_FENCE = Duration.ofSeconds(10);

    private final TestClock clock = new TestClock(Instant.now());
    private final Map<String, String> key = Map.of("MASTER_KEY", SecretEncoding.BASE64.expose(Secret.random()));

    @TempDir
    Path folder;

    @Test
    void whatWasAcceptedAfterTheBackupIsRefusedEvenFromTheWidestWindowsEdge() throws IOException {
        Path file = folder.resolve("backup");
        NonceClaim punctual;
        NonceClaim atTheEdge;
        try (TestSite old = embedded("old").start()) {
            String wide = "{\"mode\":\"enforce\",\"schemes\":[\"rfc9421\"],\"window\":\"20m\"}";
            old.get(PolicyService.class).put(ADMIN, "wide", Json.STRICT.read(wide, PolicySpec.class));
            old.get(TicketService.class).create(ADMIN, Json.STRICT.read("{\"node\":\"billing\"}", TicketSpec.class));
            Files.write(file, old.get(BackupService.class).create(ADMIN).content());
            clock.advance(Duration.ofHours(3));
            punctual = accepted(old, Duration.ZERO);
            atTheEdge = accepted(old, WIDE);
        }

        Place target = embedded("new");
        assertThat(target.run("restore", file)).contains("may have been used: 1");
        try (TestSite restored = target.start()) {
            InstanceReplayStore nonces = restored.get(InstanceReplayStore.class);
            clock.advance(PAST_ANY_FENCE);
            assertThat(nonces.ready()).isFalse();
            assertThat(restored.get(Readiness.class).obstacle())
                    .hasValueSatisfying(why -> assertThat(why).contains("After a restore"));
            assertThat(restored.get(HealthService.class).status(ADMIN).issues())
                    .anyMatch(issue -> issue.check() == HealthCheck.INSTANCE_STARTING
                            && issue.text().contains("After a restore"));
            assertThat(restored.get(HomeSiteReplayStore.class).obstacle()).isEqualTo(nonces.obstacle());
            assertThat(nonces.claim(punctual)).isEqualTo(ClaimResult.UNAVAILABLE);
            assertThat(nonces.claim(atTheEdge)).isEqualTo(ClaimResult.UNAVAILABLE);

            clock.advance(WIDE);
            assertThat(nonces.claim(atTheEdge)).isEqualTo(ClaimResult.POSSIBLY_FORGOTTEN);
            accepted(restored, Duration.ZERO);
        }

        // An outage that has outlasted the window costs no further wait.
        Place late = embedded("late");
        late.run("restore", file, "--served-until", punctual.timestamp());
        try (TestSite restored = late.start()) {
            clock.advance(PAST_ANY_FENCE);
            assertThat(restored.get(InstanceReplayStore.class).claim(atTheEdge))
                    .isEqualTo(ClaimResult.POSSIBLY_FORGOTTEN);
            accepted(restored, Duration.ZERO);
        }
    }

    @Test
    void aMoveInEitherDirectionWaitsOnlyForWhatWasReallyDatedAhead() {
        Place first = embedded("first");
        NonceClaim earlier;
        try (TestSite site = first.start()) {
            clock.advance(PAST_ANY_FENCE);
            earlier = accepted(site, Duration.ofSeconds(40));
        }
        Place from = first;
        for (Place to : new Place[] {
            embedded("second").with(TestPostgres.shared().newDatabase().settings()), embedded("third")
        }) {
            Path file = from.home().resolve("backup");
            from.run("backup", file);
            to.run("restore", file, "--moved");
            try (TestSite site = to.start()) {
                clock.advance(PAST_ANY_FENCE);
                assertThat(site.get(InstanceReplayStore.class).claim(earlier)).isEqualTo(ClaimResult.UNAVAILABLE);
                clock.advance(Duration.ofSeconds(31));
                assertThat(site.get(InstanceReplayStore.class).claim(earlier))
                        .isEqualTo(ClaimResult.POSSIBLY_FORGOTTEN);
                earlier = accepted(site, Duration.ofSeconds(40));
            }
            from = to;
        }
    }

    private NonceClaim accepted(TestSite site, Duration ahead) {
        Instant dated = clock.instant().plus(ahead);
        NonceClaim claim = new NonceClaim(
                NonceClaim.ofNode("billing"), Digests.random(16), SchemeName.RFC9421, dated, dated.plus(WIDE));
        assertThat(site.get(InstanceReplayStore.class).claim(claim)).isEqualTo(ClaimResult.FIRST_SIGHT);
        return claim;
    }

    private Place embedded(String name) {
        return new Place(folder.resolve(name), key, clock);
    }
}
