package dev.countersign.ejb.keyring.rotation;

import static dev.countersign.ejb.TestSite.ADMIN;
import static dev.countersign.ejb.gossip.TestSites.unique;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.core.health.PeerState;
import dev.countersign.core.heartbeat.ViewUpdate;
import dev.countersign.core.keyring.Keyring;
import dev.countersign.core.keyring.VersionMark;
import dev.countersign.core.node.Node;
import dev.countersign.core.policy.Mode;
import dev.countersign.core.policy.Policy;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.ejb.TestSite;
import dev.countersign.ejb.fleet.grant.FormerHolder;
import dev.countersign.ejb.fleet.grant.FormerHolderService;
import dev.countersign.ejb.fleet.grant.GrantRecorder;
import dev.countersign.ejb.fleet.heartbeat.TestNode;
import dev.countersign.ejb.fleet.node.AllowlistService;
import dev.countersign.ejb.fleet.node.NodeService;
import dev.countersign.ejb.fleet.node.NodeSpec;
import dev.countersign.ejb.gossip.TestSites;
import dev.countersign.ejb.keyring.KeyringService;
import dev.countersign.ejb.keyring.KeyringSpec;
import dev.countersign.ejb.peer.PeerService;
import dev.countersign.ejb.platform.database.Database;
import dev.countersign.ejb.platform.database.Page;
import dev.countersign.ejb.platform.database.PageRequest;
import dev.countersign.ejb.security.access.Actor;
import dev.countersign.ejb.security.access.Role;
import dev.countersign.ejb.trust.TrustStore;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;

/** A service verifies a policy with two callers, each of which has a keyring of its own name. */
class RotationOnRevocationTest {
    private static final Actor OPERATOR = new Actor("operator", Role.OPERATOR, "127.0.0.1");
    private static final String UNTOUCHED = "1 primary";
    private static final String REPLACED = "1 primary compromised, 2 staged";

    @AutoClose
    private static TestSites sites;

    private static TestSite east;
    private static TestSite west;

    private final String first = unique("a");
    private final String second = unique("b");
    private final String policy = unique("policy");
    private final String id = unique("service");

    @BeforeAll
    static void start(@TempDir Path folder) {
        sites = new TestSites(folder);
        east = sites.start("east", Map.of());
        west = sites.start("west", Map.of());
        sites.link(east, west);
    }

    @BeforeEach
    void addCallers() {
        for (String caller : List.of(first, second)) {
            east.get(KeyringService.class).put(ADMIN, caller, KeyringSpec.GENERATED);
            east.get(NodeService.class).put(ADMIN, caller, NodeSpec.of(null, caller));
            east.get(AllowlistService.class).add(ADMIN, caller);
        }
        setCallers(first, second);
        sites.heal();
    }

    @Test
    void aRevocationReplacesWhatWasSentBeforeThePolicyWasNarrowedAndNothingElse() {
        setCallers(first);
        joinService().beat(east);
        setCallers(first, second);
        setCallers();

        east.get(NodeService.class).revoke(OPERATOR, id);
        east.get(NodeService.class).revoke(OPERATOR, id);

        assertThat(states(first)).isEqualTo(REPLACED);
        assertThat(states(second)).isEqualTo(UNTOUCHED);
    }

    @Test
    void onlyTheVersionsThatTheNodeGotAreReplaced() {
        joinService().beat(east);
        setCallers();
        east.get(RotationService.class).stage(ADMIN, first, NewVersion.GENERATED);
        east.get(RotationService.class).promote(ADMIN, first, 2, true);

        east.get(NodeService.class).revoke(ADMIN, id);

        assertThat(states(first)).isEqualTo("1 retiring compromised, 2 primary");
        assertThat(keyring(first).rotation().has(keyring(first).require(1), VersionMark.DRIVEN))
                .isTrue();
    }

    @Test
    void theSiteThatSentASecretReplacesItWhenAnotherSiteRevokesOrDeletesTheNode() {
        for (String caller : List.of(first, second)) {
            setCallers(caller);
            TestNode service = joinService(id + caller);
            sites.converge();
            service.beat(west);
            setCallers();
            sites.converge();
        }

        east.get(NodeService.class).revoke(ADMIN, id + first);
        east.get(NodeService.class).delete(ADMIN, id + second);
        sites.converge();

        assertThat(List.of(states(first), states(second))).containsOnly(REPLACED);
    }

    @Test
    void aRevocationCountsAtASiteThatHearsOfItOnlyAfterItWasLifted() {
        TestNode service = joinService();
        sites.converge();
        service.beat(west);
        setCallers();
        sites.converge();
        sites.network().cut("east", "west");

        east.get(NodeService.class).revoke(ADMIN, id);
        apply(new TrustChange.OfRevocation(id, false));
        // A lifted revocation alone would not count as a difference between the sites.
        east.get(AllowlistService.class).add(ADMIN, id + "-later");
        sites.heal();

        assertThat(states(first)).isEqualTo(REPLACED);
    }

    @Test
    void deletingANodeReplacesItsSecretsUnlessNobodyApprovedIt() {
        setCallers(first);
        joinService().beat(east);
        setCallers();
        apply(TrustChange.put(Node.named(id + "-pending").withPending(true).withOtherKeyrings(Set.of(second))));

        east.get(NodeService.class).delete(ADMIN, id);
        east.get(NodeService.class).delete(ADMIN, id + "-pending");

        assertThat(states(first)).isEqualTo(REPLACED);
        assertThat(states(second)).isEqualTo(UNTOUCHED);
    }

    @Test
    void aNodeWithoutAnAgentKnowsWhatItOnceNeededAndWhatWasHandedOver() {
        east.get(NodeService.class).put(ADMIN, id, new NodeSpec(null, null, null, null, Set.of(policy), null));
        east.get(AllowlistService.class).add(ADMIN, id);
        east.get(RotationService.class).stage(ADMIN, first, NewVersion.GENERATED);
        east.get(RotationService.class).handOver(ADMIN, first, 2, true);
        east.get(NodeService.class).put(ADMIN, first, NodeSpec.of(null, ""));

        assertThat(former(first, null, PageRequest.FIRST).items())
                .containsExactly(
                        new FormerHolder(first, first, List.of(1, 2), false),
                        new FormerHolder(id, first, List.of(1, 2), false));
        east.get(NodeService.class).revoke(ADMIN, first);
        assertThat(states(first)).isEqualTo("1 primary compromised, 2 retiring compromised, 3 staged");
    }

    @Test
    void anUpdateIsHeldBackIfTheNodeLostItsAccessWhileItWasMade() {
        ViewUpdate update = joinService().beat(east);
        Node node = east.trust().node(id).orElseThrow();
        setCallers(first);

        assertThatThrownBy(() -> east.get(GrantRecorder.class).recorded(node, update))
                .hasMessageContaining("just changed");
    }

    @Test
    void aNodeThatAsksForTheSameSecretsAgainCausesNoWrite() {
        ViewUpdate update = joinService().beat(east);
        assertThat(deleteGrants()).isEqualTo(2);

        east.get(GrantRecorder.class).recorded(east.trust().node(id).orElseThrow(), update);

        assertThat(deleteGrants()).isZero();
    }

    @Test
    void aFormerHolderIsListedUntilItsVersionsAreRetired() {
        joinService().beat(east);
        assertThat(former(null, id, PageRequest.FIRST).items()).isEmpty();

        setCallers();
        Page<FormerHolder> page = former(null, id, new PageRequest(1, ""));
        assertThat(page.items()).containsExactly(new FormerHolder(id, first, List.of(1), false));
        FormerHolder other = new FormerHolder(id, second, List.of(1), false);
        assertThat(former(null, id, new PageRequest(1, page.next()))).isEqualTo(new Page<>(List.of(other), null));

        east.get(RotationService.class).emergency(ADMIN, first, null, NewVersion.GENERATED, true);
        sites.pass(Duration.ofMinutes(6));
        assertThat(former(null, id, PageRequest.FIRST).items()).containsExactly(other);
    }

    @Test
    void onlyAnAdminKeepsASecretInUseThatARevokedNodeHas() {
        RotationService rotations = east.get(RotationService.class);
        east.get(NodeService.class).revoke(OPERATOR, first);

        assertNeedsAdmin(() -> rotations.rollBack(OPERATOR, first, true));
        assertNeedsAdmin(() -> rotations.retire(OPERATOR, first, 2, true));
        assertNeedsAdmin(() -> rotations.emergency(OPERATOR, first, 2, NewVersion.GENERATED, true));
        rotations.promote(OPERATOR, first, 2, true);
        assertNeedsAdmin(() -> rotations.promote(OPERATOR, first, 1, true));

        rotations.rollBack(ADMIN, first, true);
        assertThat(states(first)).isEqualTo("1 primary compromised, 2 retiring");
    }

    @Test
    void onlyAnAdminDecidesAboutASiteAndCanRestoreOne() {
        for (String site : List.of("east", "west")) {
            assertNeedsAdmin(() -> east.get(NodeService.class).revoke(OPERATOR, site));
            assertNeedsAdmin(() -> east.get(AllowlistService.class).remove(OPERATOR, site));
            assertNeedsAdmin(() -> east.get(AllowlistService.class).add(OPERATOR, site));
            assertNeedsAdmin(() -> east.get(RotationService.class).leaveOut(OPERATOR, first, "site/" + site, true));
        }

        east.get(NodeService.class).revoke(ADMIN, "west");
        assertThat(east.get(PeerService.class).get(ADMIN, "west").state()).isEqualTo(PeerState.REVOKED);
        assertNeedsAdmin(() -> east.get(PeerService.class).restore(OPERATOR, "west"));
        apply(TrustChange.put(Node.named("west").withPending(true)));
        assertThatThrownBy(() -> east.get(PeerService.class).restore(ADMIN, "west"))
                .hasMessageContaining("Delete that node");
        east.get(NodeService.class).delete(ADMIN, "west");
        east.get(PeerService.class).restore(ADMIN, "west");
        east.get(AllowlistService.class).add(ADMIN, id);
        sites.converge();

        assertThat(west.trust().allowlist()).contains(id);
        assertThatThrownBy(() -> east.get(PeerService.class).restore(ADMIN, first))
                .hasMessageContaining("no peer");
    }

    private static void assertNeedsAdmin(Executable call) {
        assertThatThrownBy(call::execute).hasMessageContaining("needs the role admin");
    }

    private int deleteGrants() {
        AtomicInteger deleted = new AtomicInteger();
        east.get(Database.class)
                .write(em -> deleted.set(em.createQuery("delete from GrantRow where node = :node")
                        .setParameter("node", id)
                        .executeUpdate()));
        return deleted.get();
    }

    private TestNode joinService() {
        return joinService(id);
    }

    private TestNode joinService(String name) {
        TestNode service = new TestNode(east, name);
        east.get(NodeService.class).put(ADMIN, name, new NodeSpec(null, null, null, null, Set.of(policy), null));
        return service;
    }

    private void setCallers(String... callers) {
        apply(TrustChange.put(Policy.builder(policy)
                .mode(Mode.ENFORCE)
                .schemes(List.of(SchemeName.HMAC_HEADERS))
                .callers(Set.of(callers))
                .build()));
    }

    private static void apply(TrustChange change) {
        east.get(TrustStore.class).change(ADMIN, edit -> edit.apply(change));
    }

    private static Page<FormerHolder> former(String keyring, String node, PageRequest page) {
        return east.get(FormerHolderService.class).list(ADMIN, keyring, node, page);
    }

    private static Keyring keyring(String name) {
        return east.trust().keyring(name).orElseThrow();
    }

    private static String states(String name) {
        Keyring keyring = keyring(name);
        return keyring.versions().stream()
                .map(version -> version.number() + " " + version.state().label()
                        + (keyring.rotation().has(version, VersionMark.COMPROMISED) ? " compromised" : ""))
                .collect(Collectors.joining(", "));
    }
}
