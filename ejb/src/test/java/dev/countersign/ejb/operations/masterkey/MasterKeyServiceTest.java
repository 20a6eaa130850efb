package dev.countersign.ejb.operations.masterkey;

import static dev.countersign.ejb.TestSite.ADMIN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.InstanceOfAssertFactories.STRING;

import dev.countersign.core.TestClock;
import dev.countersign.core.keyring.Keyring;
import dev.countersign.core.secret.MasterKey;
import dev.countersign.core.secret.Secret;
import dev.countersign.core.secret.SecretEncoding;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.ejb.TestPostgres;
import dev.countersign.ejb.TestSite;
import dev.countersign.ejb.operations.backup.Place;
import dev.countersign.ejb.platform.database.Sql;
import dev.countersign.ejb.platform.site.KeysInUse;
import dev.countersign.ejb.platform.site.Site;
import dev.countersign.ejb.platform.site.SiteSecrets;
import dev.countersign.ejb.platform.site.WrappingKey;
import dev.countersign.ejb.replay.instance.InstanceRegistry;
import dev.countersign.ejb.security.access.Actor;
import dev.countersign.ejb.security.access.Role;
import dev.countersign.ejb.trust.TrustStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MasterKeyServiceTest {
    private static final Secret OLD = Secret.random();
    private static final Secret NEXT = Secret.random();
    private static final Secret SECRET = Secret.random();

    private final TestClock clock = new TestClock();

    @TempDir
    Path folder;

    @Test
    void twoInstancesGoOnReadingAndWritingSecretsThroughARotation() throws IOException {
        TestPostgres.Db database = TestPostgres.shared().newDatabase();
        Place one = place("one", OLD).with(database.settings());
        Place two = place("two", OLD).with(database.settings());
        try (TestSite first = one.start();
                TestSite second = two.start()) {
            MasterKeyService keys = first.get(MasterKeyService.class);
            Secret wrapping = first.get(WrappingKey.class).secret();
            store(first, "before", 1);
            assertThatThrownBy(() -> keys.rotate(ADMIN)).hasMessageContaining("no next master key");

            offer(one, "not a key");
            assertThatThrownBy(() -> keys.rotate(ADMIN)).hasMessageContaining("next-master-key file");
            offer(one, text(NEXT));
            offer(two, text(Secret.random()));
            second.get(InstanceRegistry.class).renew();
            assertThatThrownBy(() -> keys.rotate(ADMIN))
                    .hasMessageContainingAll(
                            "do not have master key " + id(NEXT),
                            second.get(Site.class).instance().toString().substring(0, 8));
            offer(two, text(NEXT));
            second.get(InstanceRegistry.class).renew();
            assertThatThrownBy(() -> keys.rotate(new Actor("otto", Role.OPERATOR, "")))
                    .hasMessageContaining("needs the role admin");
            assertThat(keys.status(ADMIN).key()).isEqualTo(id(OLD));

            long left = keys.rotate(ADMIN).secretsLeft();
            assertThat(left).isPositive();
            // The second instance has not been told, and still writes under the new key.
            second.get(SiteSecrets.class).get("late", Secret::random);
            store(second, "during", 1);
            assertThat(keys.rotate(ADMIN).secretsLeft()).isEqualTo(left);

            first.get(ReencryptionJob.class).run();
            store(first, "after", 1);
            second.get(TrustStore.class).refresh();
            assertThat(secret(second, "after-0")).isEqualTo(SECRET);
            assertThat(second.get(WrappingKey.class).secret()).isEqualTo(wrapping);
            assertThat(Sql.run(database.dataSource(), KeysInUse::all)).containsExactly(id(NEXT));
            assertThat(database.query("select action from audit_entry"))
                    .containsOnlyOnce("master-key.rotate", "master-key.rotated");
        }
    }

    @Test
    void anInterruptedRotationNeedsBothKeysAndResumesUnaided() throws IOException {
        Place both = place("home", OLD).with(Map.of("NEXT_MASTER_KEY", text(NEXT)));
        int count = ReencryptionJob.BATCH + 5;
        try (TestSite site = both.start()) {
            store(site, "ring", count);
            site.get(MasterKeyService.class).rotate(ADMIN);
            site.get(ReencryptionJob.class).run();
            assertThat(site.get(MasterKeyService.class).status(ADMIN).secretsLeft())
                    .isEqualTo(5);
        }
        assertThatThrownBy(place("home", OLD)::start).hasMessageContainingAll("master key is wrong", id(NEXT));
        assertThatThrownBy(place("home", NEXT)::start).hasMessageContainingAll("master key is wrong", id(OLD));
        Path halfway = folder.resolve("halfway.backup");
        both.run("backup", halfway);
        assertThatThrownBy(() -> place("new", NEXT).run("restore", halfway)).hasMessageContaining(id(OLD));

        try (TestSite site = both.start()) {
            site.tick(Duration.ofSeconds(5));
            assertThat(site.get(MasterKeyService.class).status(ADMIN).secretsLeft())
                    .isZero();
        }
        try (TestSite site = place("home", NEXT).start()) {
            assertThat(IntStream.range(0, count).mapToObj(i -> secret(site, "ring-" + i)))
                    .containsOnly(SECRET);
        }
    }

    @Test
    void offeringASecondNextKeyLosesNeitherTheKeyInUseNorTheOldOne() throws IOException {
        Place place = new Place(folder.resolve("files"), Map.of(), clock);
        Secret third = Secret.random();
        String first;
        try (TestSite site = place.start()) {
            MasterKeyService keys = site.get(MasterKeyService.class);
            first = keys.status(ADMIN).key();
            store(site, "ring", 1);
            offer(place, text(NEXT));
            assertThat(keys.rotate(ADMIN).problems()).isEmpty();
            assertThat(place.home().resolve("next-master-key")).doesNotExist();
            offer(place, text(third));
        }

        // The secrets are still under the first key.
        try (TestSite site = place.start()) {
            site.get(ReencryptionJob.class).run();
            assertThat(site.get(MasterKeyService.class).rotate(ADMIN).key()).isEqualTo(id(third));
            offer(place, "not a key");
        }

        try (TestSite site = place.start()) {
            assertThat(secret(site, "ring-0")).isEqualTo(SECRET);
            assertThat(site.get(MasterKeyService.class).status(ADMIN).problems())
                    .singleElement(STRING)
                    .contains("next master key is wrong", "next-master-key file");
        }
        assertThat(place.home().resolve("master-key")).hasContent(text(third));
        assertThat(place.home().resolve("master-key-" + id(NEXT))).hasContent(text(NEXT));
        assertThat(place.home().resolve("master-key-" + first)).exists();
    }

    @Test
    void whereASettingGivesTheOldKeyTheNewOneIsKeptInAFileAndTheStepLeftIsNamed() throws IOException {
        Place place = place("setting", OLD);
        try (TestSite site = place.start()) {
            offer(place, text(NEXT));
            assertThat(site.get(MasterKeyService.class).rotate(ADMIN).problems())
                    .singleElement(STRING)
                    .contains(id(NEXT), "COUNTERSIGN_MASTER_KEY");
            offer(place, text(Secret.random()));
        }

        try (TestSite site = place.start()) {
            assertThat(site.get(MasterKeyService.class).status(ADMIN).key()).isEqualTo(id(NEXT));
        }
    }

    private Place place(String name, Secret key) {
        return new Place(folder.resolve(name), Map.of("MASTER_KEY", text(key)), clock);
    }

    private void store(TestSite site, String prefix, int count) {
        site.get(TrustStore.class)
                .change(
                        ADMIN,
                        edit -> IntStream.range(0, count)
                                .mapToObj(i ->
                                        Keyring.create(prefix + "-" + i, SecretEncoding.HEX, SECRET, clock.instant()))
                                .forEach(keyring -> edit.apply(TrustChange.put(keyring))));
    }

    private static Secret secret(TestSite site, String keyring) {
        return site.trust().keyring(keyring).orElseThrow().primary().secret();
    }

    private static void offer(Place place, String key) throws IOException {
        Files.writeString(place.home().resolve("next-master-key"), key + "\n");
    }

    private static String text(Secret key) {
        return SecretEncoding.BASE64.expose(key);
    }

    private static String id(Secret key) {
        return new MasterKey(key).id();
    }
}
