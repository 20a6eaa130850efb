package dev.countersign.ejb.operations.configfile;

import static dev.countersign.ejb.TestSite.ADMIN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.core.Scope;
import dev.countersign.core.TestClock;
import dev.countersign.core.json.FieldChange;
import dev.countersign.core.node.Node;
import dev.countersign.core.node.SigningKey;
import dev.countersign.core.policy.Mode;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.rejection.Activity;
import dev.countersign.core.seal.KemKeyPair;
import dev.countersign.core.traffic.Call;
import dev.countersign.core.traffic.KeyKind;
import dev.countersign.core.trust.NewHolders;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.ejb.TestSite;
import dev.countersign.ejb.fleet.node.AllowlistService;
import dev.countersign.ejb.fleet.node.NodeService;
import dev.countersign.ejb.fleet.node.SuspensionService;
import dev.countersign.ejb.gossip.TestSites;
import dev.countersign.ejb.peer.PeerService;
import dev.countersign.ejb.peer.PeerSpec;
import dev.countersign.ejb.security.access.Actor;
import dev.countersign.ejb.security.access.Role;
import dev.countersign.ejb.security.access.ScopedRole;
import dev.countersign.ejb.security.audit.AuditEntry;
import dev.countersign.ejb.trust.TrustStore;
import dev.countersign.ejb.verification.ActivityWriter;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each test has a team of its own, and prunes with that team's scope. */
class ConfigServiceTest {
    @AutoClose
    static TestSite site;

    static ConfigService config;

    final String team = TestSites.unique("shop");
    final Actor admin = scoped(Role.ADMIN);
    final Actor viewer = scoped(Role.VIEWER);
    final String file = """
            keyrings:
              @-ring: {every: 30d}
            nodes:
              @-web: {keyring: @-ring}
              @-api: {verifies: [@-orders]}
            allowlist: [@-web, @-api]
            policies:
              @-orders:
                mode: enforce
                schemes: [rfc9421]
                callers: [@-web]
            """;

    @BeforeAll
    static void start(@TempDir Path home) {
        site = new TestSite(home, Map.of("SITE_ID", "east"), new TestClock());
        config = site.get(ConfigService.class);
    }

    @Test
    void aPlanChangesNothingAndItsApplyIsOneAuditEntry() {
        long revision = site.get(TrustStore.class).revision().number();
        ConfigPlan plan = plan(file, false);

        assertThat(site.get(TrustStore.class).revision().number()).isEqualTo(revision);
        assertThat(plan.newHolders())
                .containsExactly(new NewHolders(team + "-ring", List.of(team + "-api", team + "-web"), 2, List.of()));
        assertThat(config.apply(admin, request(file, false, plan.id())).steps()).isEqualTo(plan.steps());
        assertThat(site.get(TrustStore.class).revision().number()).isEqualTo(revision + 1);
        assertThat(plan(file, true).steps()).isEmpty();
        assertThat(TestSites.audit(site, "config.apply", plan.id()))
                .singleElement()
                .satisfies(entry -> assertThat(entry.changes())
                        .contains(new FieldChange("policies/" + team + "-orders", "mode", null, "enforce")));
    }

    @Test
    void anExportIsTheFileThatWasApplied(@TempDir Path home) throws IOException {
        String text = ConfigSchemaTest.everyField();
        try (TestSite empty = new TestSite(home, Map.of("SITE_ID", "east"), new TestClock())) {
            ConfigService other = empty.get(ConfigService.class);
            assertThat(other.plan(
                                    ADMIN,
                                    ConfigRequest.of(
                                            "site.yaml", other.export(ADMIN).yaml(), true),
                                    null)
                            .steps())
                    .isEmpty();
            other.apply(ADMIN, ConfigRequest.of("site.yaml", text, false));

            assertThat(other.export(ADMIN).yaml()).isEqualTo(text);
            assertThat(other.plan(
                                    ADMIN,
                                    ConfigRequest.of(
                                            "site.json", other.export(ADMIN).json(), true),
                                    null)
                            .steps())
                    .isEmpty();

            empty.get(AllowlistService.class).add(ADMIN, "east");
            other.apply(ADMIN, ConfigRequest.of("site.yaml", "keyrings: {shop: {}}", true));
            assertThat(other.export(ADMIN).yaml()).isEqualTo("keyrings:\n  shop: {}\n");
            assertThat(empty.trust().allowlist()).containsExactly("east");
        }
    }

    @Test
    void aFieldThatIsLeftOutReturnsToItsDefault() {
        apply(file, false);

        assertThat(fields(plan(file.replace("{every: 30d}", "").replace("{keyring: @-ring}", "{}"), false)))
                .containsExactly("every: 30d -> (none)", "keyring: " + team + "-ring -> (none)");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {keyring: @-ring}  | {keyring: @-rang}    | 4  | There is no keyring
            {every: 30d}       | {every: 5s}          | 2  | longer than the quiet period
            {every: 30d}       | {site: nowhere}      | 2  | There is no site
            {keyring: @-ring}  | {publicKey: abc}     | 4  | key
            [rfc9421]          | [envelope]           | 8  | need the policy to name a keyring
            {keyring: @-ring}  | {role: billing}      | 4  | outside the scope
            allowlist: [@-web  | allowlist: [other    | 6  | outside your scope
            """)
    void whatASingleCallRefusesIsOneProblemWithItsLine(String right, String wrong, int line, String message) {
        String text = file.replace(right, wrong);
        for (Runnable call : List.<Runnable>of(() -> plan(text, false), () -> apply(text, false))) {
            assertThatThrownBy(call::run)
                    .hasMessageStartingWith("site.yaml:" + line + ": ")
                    .hasMessageContaining(message)
                    .hasMessageNotContaining("more problems");
        }
        assertThat(site.trust().policy(team + "-orders")).isEmpty();
    }

    @Test
    void aViewerCannotApply() {
        assertThatThrownBy(() -> config.apply(viewer, request(file, false, null)))
                .hasMessageContaining("needs the role admin");
    }

    @Test
    void anApplyIsRefusedIfWhatWasPlannedHasChangedAndOnlyThen() {
        apply(file, false);
        String soft = file.replace("enforce", "soft");
        String planned = plan(soft, false).id();
        apply(file.replace("enforce", "off"), false);

        assertThatThrownBy(() -> config.apply(admin, request(soft, false, planned)))
                .hasMessageContaining("Plan again");
        assertThat(site.trust().policy(team + "-orders").orElseThrow().mode()).isEqualTo(Mode.OFF);

        apply(file, false);
        site.get(AllowlistService.class).add(ADMIN, "unrelated-" + team);
        assertThat(config.apply(admin, request(soft, false, planned)).steps()).hasSize(1);
        assertThat(config.apply(admin, request(soft, false, planned)).steps()).isEmpty();
    }

    @Test
    void anApplyFinishesWhileOtherChangesKeepComing() {
        String nodes = IntStream.range(0, 300).mapToObj(n -> "@-" + n + ": {}").collect(Collectors.joining(", "));
        CompletableFuture<ConfigPlan> applying =
                CompletableFuture.supplyAsync(() -> apply("nodes: {" + nodes + "}", false));
        for (int n = 0; !applying.isDone(); n++) {
            change(new TrustChange.OfAllowlist("busy-" + team, n % 2 == 0));
        }

        assertThat(applying.join().steps()).hasSize(300);
        assertThat(site.trust().node(team + "-299")).isPresent();
    }

    @Test
    void aPlanIsNotWrittenOverALaterChange() {
        PlanBuilder plan = new PlanBuilder(site.trust(), null);
        plan.change("nodes", Optional.empty(), TrustChange.put(Node.named(team)));
        change(TrustChange.put(Node.named(team).withRole("later")));

        assertThat(site.get(TrustStore.class).edit(ADMIN, new PlannedEdit(plan, null)::applyIfCurrent))
                .isFalse();
        assertThat(site.trust().node(team).orElseThrow().role()).isEqualTo("later");
    }

    @Test
    void onlyPruneDeletesAndOnlyWithinTheScopeAndNeverFromAnEmptyFile() {
        apply(file, false);
        change(TrustChange.put(Node.named("other-" + team)), TrustChange.allow("other-" + team));
        String less = "keyrings: {@-ring: {every: 30d}}";

        assertThat(apply(less, false).steps()).isEmpty();
        for (String empty : List.of("", "# nothing", "{}", "nodes: {}\nallowlist: []")) {
            assertThatThrownBy(() -> apply(empty, true)).hasMessageContaining("no entries");
        }
        assertThat(apply(less, true).steps())
                .hasSize(5)
                .allMatch(step -> step.action() == ConfigPlan.StepAction.DELETE
                        && step.name().startsWith(team));
        assertThat(site.trust().node("other-" + team)).isPresent();
        assertThat(site.trust().keyring(team + "-ring").orElseThrow().staged())
                .as("a deleted node knew it")
                .isPresent();
    }

    @Test
    void pruneRefusesToDeleteWhatTheFileStillUses() {
        apply(file, false);

        assertThatThrownBy(() -> apply(file.replace("@-ring: {every: 30d}", ""), true))
                .hasMessageStartingWith("site.yaml:4: ")
                .hasMessageContaining("is used by node");
        assertThatThrownBy(() -> apply(file.substring(0, file.indexOf("policies")), true))
                .hasMessageStartingWith("site.yaml:5: ")
                .hasMessageContaining("would be deleted");
    }

    @Test
    void aRenamedNodeKeepsItsKey() {
        String text = "nodes: {@-old: {publicKey: "
                + SigningKey.generate().publicKey().hex() + "}}";
        apply(text, false);

        assertThat(apply(text.replace("-old", "-new"), true).steps()).hasSize(2);
    }

    @Test
    void whatCameByJoiningIsLeftAlone() {
        Node joined = Node.named(team + "-web")
                .withKeys(
                        SigningKey.generate().publicKey(), KemKeyPair.generate().publicKey());
        Node unlisted = Node.named(team + "-job").withKeys(SigningKey.generate().publicKey(), joined.kemKey());
        change(
                TrustChange.put(joined),
                TrustChange.put(unlisted),
                TrustChange.allow(unlisted.id()),
                TrustChange.put(Node.named(team + "-waiting").withPending(true)));

        apply(file, true);
        apply(
                file.replace(
                        "{keyring: @-ring}",
                        "{keyring: @-ring, publicKey: "
                                + SigningKey.generate().publicKey().hex() + "}"),
                true);

        assertThat(site.trust().node(joined.id())).contains(joined.withKeyring(team + "-ring"));
        assertThat(site.trust().admits(site.trust().node(unlisted.id()).orElseThrow()))
                .isTrue();
        assertThat(config.export(viewer).yaml())
                .contains(unlisted.id())
                .doesNotContain(joined.publicKey().hex(), team + "-waiting");
        assertThatThrownBy(() -> apply("nodes: {@-waiting: {}}", false)).hasMessageContaining("never approved");
    }

    @Test
    void aRevokedNodeStaysRevokedAndIsNotExported() {
        apply(file, false);
        site.get(NodeService.class).revoke(ADMIN, team + "-web");
        site.get(AllowlistService.class).remove(ADMIN, team + "-web");

        assertThat(apply(file, false).notes()).anyMatch(note -> note.contains("revoked"));
        assertThat(site.trust().revoked()).contains(team + "-web");
        String exported = config.export(viewer).yaml();
        assertThat(exported).doesNotContain(team + "-web:");
        assertThat(config.plan(ADMIN, ConfigRequest.of("site.yaml", exported, true), null)
                        .steps())
                .isEmpty();
    }

    @Test
    void aPlanListsTheRecordedCallsThatItWouldRefuse() {
        apply(file, false);
        Instant now = site.clock().instant();
        site.get(ActivityWriter.class)
                .write(new Activity(
                        List.of(),
                        List.of(),
                        List.of(new Call(
                                team + "-web",
                                team + "-orders",
                                "GET",
                                "/a",
                                SchemeName.RFC9421,
                                KeyKind.SHARED_SECRET,
                                3,
                                0,
                                now,
                                now,
                                null))));

        assertThat(refusals(file.replace("callers: [@-web]", "callers: [@-api]")))
                .containsExactly("The node is not among the policy's callers.");
        assertThat(refusals(file.replace("allowlist: [@-web,", "allowlist: [")))
                .containsExactly("The node is taken off the allowlist.");
        assertThat(refusals(file.replace("{keyring: @-ring}", "{}"))).containsExactly("The node's keyring changes.");
        assertThat(refusals("allowlist: [@-web]")).containsExactly("The policy is deleted.");
        assertThat(refusals(file.replace("callers: [@-web]", "callers: [@-web, @-api]")))
                .isEmpty();
    }

    @Test
    void aSuspendedNodeStaysSuspendedAndPruningItsAllowlistEntryIsAudited() {
        apply(file, false);
        site.get(SuspensionService.class).suspend(ADMIN, team + "-web", "odd traffic", null);

        ConfigPlan pruned = apply(file.replace("allowlist: [@-web,", "allowlist: ["), true);
        assertThat(TestSites.audit(site, "config.apply", pruned.id())).hasSize(1);
        assertThat(fields(pruned)).containsExactly("allowlisted: true -> false");

        assertThat(apply(file, true).notes()).contains("These nodes are suspended, and stay so: '" + team + "-web'.");
        assertThat(site.trust().suspensions()).containsKey(team + "-web");
        assertThat(site.trust().allowlist()).doesNotContain(team + "-web");
        assertThat(plan(file, true).steps()).isEmpty();
    }

    @Test
    void aNewNodeCannotHaveTheIdOfAPeer() {
        site.get(PeerService.class).put(ADMIN, team + "-peer", new PeerSpec(null, null, null, null));

        assertThatThrownBy(() -> config.apply(ADMIN, request("nodes: {@-peer: {}}", false, null)))
                .hasMessageContaining("is the id of a peer");
    }

    @Test
    void theAuditOfALargeApplyLosesNoPart() {
        String ids = IntStream.range(0, 600).mapToObj(n -> "@-" + n).collect(Collectors.joining(", "));

        List<AuditEntry> entries = TestSites.audit(
                site, "config.apply", apply("allowlist: [" + ids + "]", false).id());

        assertThat(entries).hasSize(2).flatMap(AuditEntry::changes).hasSize(600);
    }

    private List<String> refusals(String text) {
        return plan(text, true).calls().values().stream()
                .flatMap(preview -> preview.wouldRefuse().stream())
                .map(Call::reason)
                .toList();
    }

    private ConfigPlan plan(String text, boolean prune) {
        return config.plan(viewer, request(text, prune, null), null);
    }

    private ConfigPlan apply(String text, boolean prune) {
        return config.apply(admin, request(text, prune, null));
    }

    private ConfigRequest request(String text, boolean prune, String plan) {
        return new ConfigRequest(Map.of("site.yaml", text.replace("@", team)), prune, false, plan);
    }

    private Actor scoped(Role role) {
        return new Actor(
                "token:" + team, Role.VIEWER, "127.0.0.1", List.of(new ScopedRole(role, Scope.parse(team + "-*"))));
    }

    private static List<String> fields(ConfigPlan plan) {
        return plan.steps().stream()
                .flatMap(step -> step.changes().stream())
                .map(FieldChange::describe)
                .toList();
    }

    private static void change(TrustChange... changes) {
        site.get(TrustStore.class).change(ADMIN, edit -> List.of(changes).forEach(edit::apply));
    }
}
