package dev.countersign.core.heartbeat;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.core.Capabilities;
import dev.countersign.core.node.Node;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.reason.Reason;
import dev.countersign.core.trust.Suspension;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.core.verify.CallerFixture;
import java.time.Instant;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class SuspendedCallerTest {
    @ParameterizedTest
    @EnumSource(names = {"RFC9421", "HMAC_HEADERS", "ED25519_HEADERS", "JOIN_TOKEN"})
    void aCurrentVerifierSaysSuspendedAndAnOlderOneNotAllowlisted(SchemeName scheme) {
        CallerFixture caller = new CallerFixture(scheme);
        String id = caller.trust.allowlist().iterator().next();
        Node verifier = Node.named("verifier")
                .withVerifies(Set.of(caller.trust.policies().iterator().next().name()));
        TrustChange suspension =
                new TrustChange.OfSuspension(id, Suspension.of("odd traffic", null, true, Instant.EPOCH));
        TrustSnapshot site = caller.trust
                .with(TrustChange.put(verifier), TrustChange.allow(verifier.id()))
                .with(Suspension.changesFor(suspension, caller.trust));

        Map.of(Capabilities.ALL, Reason.SUSPENDED, Capabilities.NONE, Reason.NOT_ALLOWLISTED)
                .forEach((capabilities, reason) -> {
                    ViewUpdate view = new TrustViewCache()
                            .update(
                                    verifier,
                                    NodeChangeLog.empty().advance(site, 1, Map.of(id, 1L)),
                                    new Heartbeat("", 0, null, capabilities, null));
                    caller.trust = view.applyTo(TrustSnapshot.EMPTY);

                    caller.assertRefused(caller.signed(), reason);
                    assertThat(view.toString()).doesNotContain("odd traffic");
                });
    }
}
