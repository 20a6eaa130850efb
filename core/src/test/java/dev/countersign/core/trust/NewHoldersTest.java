package dev.countersign.core.trust;

import static dev.countersign.core.trust.TrustChange.allow;
import static dev.countersign.core.trust.TrustChange.put;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.core.node.Node;
import dev.countersign.core.node.SigningKey;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

class NewHoldersTest {
    private final Node web = Node.named("web").withKeyring("ring");
    private final TrustSnapshot trust = TrustSnapshot.EMPTY.with(put(web), allow("web"));

    @Test
    void whoeverHasANodesNewKeyIsANewHolder() {
        Node pinned = web.withKeys(SigningKey.generate().publicKey(), null);
        TrustSnapshot after = trust.with(put(pinned));

        assertThat(NewHolders.between(trust, after)).containsExactly(webHolds("ring"));
        assertThat(NewHolders.between(after, after.with(put(pinned.withRole("other")))))
                .isEmpty();
        assertThat(NewHolders.between(after, trust)).isEmpty();
    }

    @Test
    void aSuspendedNodeIsListedForWhatItGetsWhenItIsResumed() {
        TrustSnapshot suspended = trust.with(Suspension.changesFor(
                new TrustChange.OfSuspension("web", Suspension.of("odd traffic", null, true, Instant.EPOCH)), trust));

        assertThat(NewHolders.between(suspended, suspended.with(put(web.withOtherKeyrings(Set.of("more"))))))
                .containsExactly(webHolds("more"));
    }

    private static NewHolders webHolds(String keyring) {
        return new NewHolders(keyring, List.of("web"), 1, List.of());
    }
}
