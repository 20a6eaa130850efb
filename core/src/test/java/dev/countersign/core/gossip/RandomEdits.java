package dev.countersign.core.gossip;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.core.ProblemException;
import dev.countersign.core.keyring.Keyring;
import dev.countersign.core.keyring.RotationSettings;
import dev.countersign.core.node.Node;
import dev.countersign.core.node.NodeKey;
import dev.countersign.core.node.SigningKey;
import dev.countersign.core.policy.Policy;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.secret.Secret;
import dev.countersign.core.secret.SecretEncoding;
import dev.countersign.core.trust.TrustChange;
import java.time.Instant;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;

/** What administrators, nodes and timers might do at a site, on few enough names that sites collide. */
final class RandomEdits {
    static final List<NodeKey> KEYS =
            Stream.generate(() -> SigningKey.generate().publicKey()).limit(6).toList();

    private final Random random;
    private final int names;

    RandomEdits(Random random, int names) {
        this.random = random;
        this.names = names;
    }

    void any(SimulatedSite site) {
        String name = "n" + random.nextInt(names);
        Node node = site.trust().node(name).orElse(Node.named(name));
        NodeKey key = KEYS.get(random.nextInt(KEYS.size()));
        switch (random.nextInt(12)) {
            case 0 ->
                site.edit(TrustChange.put(node.withRole("r" + random.nextInt(3)).withKeyring("k")));
            case 1 -> {
                if (site.trust().nodeWithKey(key.hex()).isEmpty()) {
                    site.edit(TrustChange.put(node.withKeys(key, null).withPending(random.nextInt(4) == 0)));
                }
            }
            case 2 -> site.edit(new TrustChange.OfNode(name, null));
            case 3 -> site.edit(new TrustChange.OfAllowlist(name, random.nextInt(3) > 0));
            case 4 -> site.edit(new TrustChange.OfRevocation(name, random.nextBoolean()));
            case 5 ->
                site.edit(
                        random.nextBoolean()
                                ? new TrustChange.OfPolicy(name, null)
                                : TrustChange.put(Policy.builder(name, SchemeName.RFC9421)
                                        .bodyLimit(1 + random.nextInt(99))
                                        .build()));
            default -> step(site);
        }
    }

    private void step(SimulatedSite site) {
        Keyring keyring = site.trust().keyring("k").orElse(null);
        Instant now = site.now();
        if (keyring == null) {
            site.edit(TrustChange.put(Keyring.create("k", SecretEncoding.HEX, Secret.random(), now)));
            return;
        }
        int number = keyring.versions()
                .get(random.nextInt(keyring.versions().size()))
                .number();
        try {
            site.edit(new TrustChange.OfKeyring(
                    "k",
                    switch (random.nextInt(16)) {
                        case 0 -> null;
                        case 1 -> keyring.compromise(now);
                        case 2 -> keyring.replaceAll(Secret.random(), now);
                        case 3 -> keyring.rollBack(now);
                        case 4 -> keyring.handOver(number);
                        case 5 ->
                            keyring.withRotation(
                                    keyring.rotation().withSettings(RotationSettings.DEFAULT.drivenBy(site.id)));
                        case 6, 7, 8 -> keyring.rotate(now);
                        case 9, 10, 11 -> keyring.promote(keyring.newest().number(), now);
                        default -> keyring.retire(number, now);
                    }));
        } catch (ProblemException refused) {
            // As an administrator would be: the step does not fit the keyring's state.
            assertThat(site.keyring("k")).isEqualTo(keyring);
        }
    }
}
