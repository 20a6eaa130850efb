package dev.countersign.ejb.gossip;

import static dev.countersign.ejb.TestSite.ADMIN;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.core.json.FieldChange;
import dev.countersign.core.json.Json;
import dev.countersign.core.policy.Mode;
import dev.countersign.core.policy.Policy;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.ejb.TestSite;
import dev.countersign.ejb.fleet.node.AllowlistService;
import dev.countersign.ejb.fleet.node.NodeService;
import dev.countersign.ejb.fleet.node.NodeSpec;
import dev.countersign.ejb.keyring.KeyringService;
import dev.countersign.ejb.keyring.KeyringSpec;
import dev.countersign.ejb.operations.configfile.ConfigRequest;
import dev.countersign.ejb.operations.configfile.ConfigService;
import dev.countersign.ejb.operations.transfer.ImportService;
import dev.countersign.ejb.platform.database.PageRequest;
import dev.countersign.ejb.platform.site.SiteKeyStore;
import dev.countersign.ejb.policy.PolicyService;
import dev.countersign.ejb.policy.PolicySpec;
import dev.countersign.ejb.security.audit.AuditFilter;
import dev.countersign.ejb.security.audit.AuditLog;
import dev.countersign.ejb.security.audit.AuditRow;
import dev.countersign.ejb.security.token.ApiTokenService;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AuditedChangesTest {
    static TestSites sites;
    static TestSite east;
    static TestSite west;

    @BeforeAll
    static void start(@TempDir Path folder) {
        sites = new TestSites(folder);
        east = sites.start("east", Map.of());
        west = sites.start("west", Map.of());
        sites.link(east, west);
    }

    @AfterAll
    static void stop() {
        sites.close();
    }

    @Test
    void anEditListsOnlyTheFieldThatChangedHereAndAtTheOtherSite() {
        for (Mode mode : List.of(Mode.ENFORCE, Mode.OFF)) {
            Policy policy =
                    Policy.builder("orders", SchemeName.RFC9421).mode(mode).build();
            east.get(PolicyService.class).put(ADMIN, "orders", PolicySpec.of(policy, null));
            sites.converge();
        }

        assertThat(changes(east, "policy.put", "orders"))
                .containsExactlyInAnyOrder(
                        "mode: (none) -> enforce", "schemes: (none) -> [\"rfc9421\"]", "mode: enforce -> off");
        assertThat(changes(west, "gossip.merge", "east")).contains("policies/orders mode: enforce -> off");
    }

    @Test
    void aMergeListsWhatOlderSitesCannotReadAsItWasMeant() {
        east.get(ConfigService.class).apply(ADMIN, ConfigRequest.of("site.yaml", """
                policies: {ruled: {mode: enforce, schemes: [rfc9421], rules: [{methods: [GET]}]}}
                joinRules: {pods: {issuer: "https://issuer.example", audience: us, claims: {sub: web}, node: web}}
                """, false));
        sites.converge();

        assertThat(changes(west, "gossip.merge", "east"))
                .contains("join-rules/pods audience: (none) -> us")
                .filteredOn(change -> change.startsWith("policies/ruled"))
                .containsExactlyInAnyOrder(
                        "policies/ruled mode: (none) -> enforce",
                        "policies/ruled schemes: (none) -> [\"rfc9421\"]",
                        "policies/ruled rules: (none) -> [{\"methods\":[\"GET\"]}]");
    }

    @Test
    void aRevocationListsTheNodeAndNotTheKeyringOfTheSameName() {
        east.get(KeyringService.class).put(ADMIN, "billing", KeyringSpec.GENERATED);
        east.get(NodeService.class).put(ADMIN, "billing", NodeSpec.of(null, "billing"));
        east.get(AllowlistService.class).add(ADMIN, "billing");
        sites.converge();
        east.get(NodeService.class).revoke(ADMIN, "billing");
        sites.converge();

        assertThat(east.trust().keyring("billing").orElseThrow().versions()).hasSize(2);
        assertThat(changes(east, "node.revoke", "billing")).containsExactly("status: active -> revoked");
        assertThat(changes(west, "node.revoke", "billing")).contains("status: active -> revoked");
        assertThat(changes(east, "allowlist.add", "billing")).containsExactly("allowlisted: false -> true");
    }

    @Test
    void noEntryHoldsASecret() {
        String secret = "a-secret-that-the-administrator-chose-7f3a9c";
        east.get(KeyringService.class).put(ADMIN, "own", new KeyringSpec(secret, null, false, "30d", null, null, null));
        String token = east.get(ApiTokenService.class)
                .create(
                        ADMIN,
                        Json.STRICT.read("{\"name\": \"ci\", \"role\": \"viewer\"}", ApiTokenService.TokenSpec.class))
                .token();
        sites.converge();

        assertThat(changes(east, "keyring.create", "own")).contains("every: (none) -> 30d");
        assertThat(changes(east, "token.create", "ci")).contains("role: (none) -> viewer");
        for (TestSite site : List.of(east, west)) {
            assertThat(Json.LENIENT.text(site.get(AuditLog.class)
                            .list(ADMIN, AuditFilter.ALL, new PageRequest(PageRequest.MAX_LIMIT, ""))))
                    .contains("versions.1.state")
                    .doesNotContain(secret, Base64.getEncoder().encodeToString(secret.getBytes(UTF_8)), token);
        }
    }

    @Test
    void anImportListsEachNodeAndItsMergeSaysThatItListsOnlySome() {
        String rows =
                IntStream.range(0, 600).mapToObj(n -> "bulk-" + n + ",fleet\n").collect(Collectors.joining());
        east.get(KeyringService.class).put(ADMIN, "fleet", KeyringSpec.GENERATED);
        east.get(ImportService.class).apply(ADMIN, ("id,keyring\n" + rows).getBytes(UTF_8), null, null);
        sites.converge();

        assertThat(changes(east, "node.import", "bulk-599"))
                .contains("keyring: (none) -> fleet", "allowlisted: false -> true");
        assertThat(TestSites.audit(west, "gossip.merge", "east"))
                .anyMatch(entry -> entry.moreChanges() && entry.changes().size() == AuditRow.MAX_CHANGES);
    }

    @Test
    void aNewPeerListsItsFingerprint() {
        String fingerprint = west.get(SiteKeyStore.class).keys().identity().fingerprint();

        assertThat(changes(east, "peer.put", "west")).contains("fingerprint: (none) -> " + fingerprint);
    }

    private static List<String> changes(TestSite site, String action, String subject) {
        return TestSites.audit(site, action, subject).stream()
                .flatMap(entry -> entry.changes().stream())
                .map(FieldChange::describe)
                .toList();
    }
}
