package dev.countersign.ejb.security.access;

import static dev.countersign.ejb.TestSite.ADMIN;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.jwk.Curve;
import com.nimbusds.jose.jwk.gen.ECKeyGenerator;
import dev.countersign.core.Digests;
import dev.countersign.core.ProblemException;
import dev.countersign.core.TestClock;
import dev.countersign.core.joinrule.ClaimValues;
import dev.countersign.core.joinrule.JoinRule;
import dev.countersign.core.policy.Policy;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.ejb.TestSite;
import dev.countersign.ejb.fleet.joinrule.JoinRuleService;
import dev.countersign.ejb.fleet.joinrule.JoinRuleSpec;
import dev.countersign.ejb.fleet.node.AllowlistService;
import dev.countersign.ejb.fleet.node.NodeService;
import dev.countersign.ejb.fleet.node.NodeSpec;
import dev.countersign.ejb.fleet.replica.TestPlatform;
import dev.countersign.ejb.fleet.ticket.TicketService;
import dev.countersign.ejb.fleet.ticket.TicketSpec;
import dev.countersign.ejb.fleet.ticket.TicketView;
import dev.countersign.ejb.gossip.TestJoin;
import dev.countersign.ejb.gossip.TestSites;
import dev.countersign.ejb.keyring.KeyringService;
import dev.countersign.ejb.keyring.KeyringSpec;
import dev.countersign.ejb.keyring.rotation.NewVersion;
import dev.countersign.ejb.keyring.rotation.RotationService;
import dev.countersign.ejb.operations.configfile.ConfigRequest;
import dev.countersign.ejb.operations.transfer.ImportService;
import dev.countersign.ejb.platform.database.Database;
import dev.countersign.ejb.policy.PolicyService;
import dev.countersign.ejb.policy.PolicySpec;
import dev.countersign.ejb.security.token.ApiTokenService;
import dev.countersign.ejb.security.token.TokenAuthenticator;
import jakarta.interceptor.Interceptors;
import java.lang.reflect.Array;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Calls every administrative method as an admin with a scope. A method that needs more than {@code viewer} must be listed here. */
class ScopedMethodsTest {
    private static final Set<String> WHOLE_SITE = Set.of(
            "ApiTokenService.create",
            "ApiTokenService.delete",
            "ApiTokenService.get",
            "ApiTokenService.list",
            "ApiTokenService.page",
            "BackupService.create",
            "LoginAdministration.checkDirectory",
            "LoginAdministration.logOut",
            "MasterKeyService.rotate",
            "PeerService.put",
            "PeerService.remove",
            "PeerService.restore",
            "WrappingKeyService.replace");

    /** Each gets a name that a node, a keyring and a policy have, and gives the arguments after the actor. */
    private static final Map<String, Function<String, List<Object>>> WITHIN_SCOPE = withinScope();

    private static final NodeSpec NO_CHANGE = NodeSpec.of(null, null);

    @AutoClose
    static TestSite site;

    private final String team = TestSites.unique("shop");
    private final Actor scoped = actor(Role.VIEWER, "admin " + team + "-*");

    @BeforeAll
    static void start(@TempDir Path home) {
        site = new TestSite(home, Map.of("SITE_ID", "east"), new TestClock());
    }

    private static Map<String, Function<String, List<Object>>> withinScope() {
        Map<String, Function<String, List<Object>>> calls = new HashMap<>();
        Stream.of(
                        "AllowlistService.add",
                        "AllowlistService.remove",
                        "NodeService.revoke",
                        "SuspensionService.resume",
                        "NodeService.delete",
                        "KeyringService.delete",
                        "PolicyService.delete",
                        "RotationService.rotate")
                .forEach(method -> calls.put(method, name -> List.of(name)));
        calls.put("NodeService.put", name -> List.of(name, NO_CHANGE, true));
        calls.put("SuspensionService.suspend", name -> Arrays.asList(name, "why", null));
        calls.put("NodeService.approve", name -> Arrays.asList(name, null));
        calls.put("KeyringService.put", name -> List.of(name, KeyringSpec.GENERATED));
        calls.put("PolicyService.put", name -> List.of(name, policy(name), false));
        calls.put("RotationService.stage", name -> List.of(name, supplied()));
        calls.put("RotationService.promote", name -> List.of(staged(name), 2, true));
        calls.put("RotationService.retire", name -> List.of(staged(name), 2, true));
        calls.put("RotationService.rollBack", name -> List.of(staged(name), true));
        calls.put("RotationService.leaveOut", name -> List.of(held(name), name, true));
        calls.put("RotationService.confirm", name -> List.of(held(name), name, 2));
        calls.put("RotationService.emergency", name -> List.of(name, 1, supplied(), true));
        calls.put("RotationService.handOver", name -> List.of(name, 1, true));
        calls.put("JoinRuleService.put", name -> List.of(name, JoinRuleSpec.of(rule(name), null, false)));
        calls.put(
                "JoinRuleService.delete",
                name -> List.of(site.get(JoinRuleService.class)
                        .put(ADMIN, name, JoinRuleSpec.of(rule(name), null, false))
                        .name()));
        calls.put("ReplicaService.revoke", name -> List.of(name, TestPlatform.joinReplica(site, name)));
        calls.put(
                "ConfigService.apply",
                name -> List.of(
                        ConfigRequest.of("site.yaml", "nodes: {" + name + ": {keyring: " + name + "}}", false)));
        calls.put("TicketService.create", name -> List.of(ticket(name)));
        calls.put(
                "TicketService.makeVoid",
                name -> List.of(TestJoin.ticket(site, name).id().toString()));
        Stream.of("ImportService.preview", "ImportService.apply")
                .forEach(method -> calls.put(method, name -> Arrays.asList(csv(name, name), null, null)));
        return calls;
    }

    static Stream<Named<Method>> methods() {
        return Arrays.stream(TestSite.beanClasses())
                .flatMap(type -> Arrays.stream(type.getDeclaredMethods()))
                .filter(method -> method.isAnnotationPresent(RequiresRole.class)
                        && method.getAnnotation(RequiresRole.class).value() != Role.VIEWER)
                .map(method -> Named.of(nameOf(method), method));
    }

    @ParameterizedTest
    @MethodSource("methods")
    void aMethodIsRefusedOutsideTheScopeAndAnsweredWithinIt(Method method) {
        if (WHOLE_SITE.contains(nameOf(method))) {
            List<Object> unused = Arrays.stream(method.getParameterTypes())
                    .skip(1)
                    .map(type -> Array.get(Array.newInstance(type, 1), 0))
                    .toList();
            assertForbidden(() -> call(method, actor(Role.VIEWER, "admin *"), unused), "without a scope");
            return;
        }
        assertThat(WITHIN_SCOPE).as("the methods that have a case").containsKey(nameOf(method));
        List<Object> foreign = WITHIN_SCOPE.get(nameOf(method)).apply(everything(TestSites.unique("pay")));
        List<Object> own = WITHIN_SCOPE.get(nameOf(method)).apply(everything(team + "-a"));
        TrustSnapshot before = site.trust();

        assertForbidden(() -> call(method, scoped, foreign), "outside your scope");
        assertForbidden(() -> call(method, actor(Role.VIEWER, "viewer *"), own), "needs the role");
        assertThat(site.trust()).isSameAs(before);

        assertThat(catchThrowable(() -> call(method, scoped, own))).isNull();
    }

    @Test
    void everyEjbWithAnActorIsBehindTheRoleCheck() {
        assertThat(Arrays.stream(TestSite.beanClasses())
                        .filter(type -> Arrays.stream(type.getDeclaredMethods())
                                .anyMatch(method -> method.isAnnotationPresent(RequiresRole.class))))
                .isNotEmpty()
                .allSatisfy(type -> assertThat(
                                type.getAnnotation(Interceptors.class).value())
                        .contains(RoleCheck.class));
    }

    @Test
    void eachRoleHoldsOnlyWithinItsOwnScope() {
        String own = everything(team + "-a");
        String operated = everything(TestSites.unique("pay"));
        Actor user = actor(Role.VIEWER, "admin " + team + "-*", "operator pay-*");
        RotationService rotation = site.get(RotationService.class);

        rotation.handOver(user, own, 1, true);
        assertForbidden(() -> rotation.handOver(user, operated, 1, true), "outside your scope");
        assertForbidden(() -> rotation.stage(user, operated, supplied()), "outside your scope");
        assertThat(rotation.stage(user, operated, NewVersion.GENERATED)).isEqualTo(2);
    }

    @Test
    void theSecretOfAKeyringThatOthersSignWithIsNeitherShownNorSet() {
        String own = everything(team + "-a");
        site.get(NodeService.class).put(ADMIN, TestSites.unique("pay"), NodeSpec.of(null, own));
        RotationService rotation = site.get(RotationService.class);

        assertForbidden(() -> rotation.handOver(scoped, own, 1, true), "others sign with");
        assertForbidden(
                () -> rotation.stage(actor(Role.OPERATOR, "admin " + team + "-*"), own, supplied()),
                "others sign with");
    }

    @Test
    void neitherTicketNorImportNamesAnotherTeamsKeyring() {
        String other = everything(TestSites.unique("pay"));
        assertForbidden(
                () -> site.get(TicketService.class)
                        .create(
                                scoped,
                                new TicketSpec(team + "-a", List.of(other), null, null, null, null, null, null)),
                "keyring " + other);
        assertForbidden(
                () -> site.get(ImportService.class).apply(scoped, csv(team + "-a", other), null, null),
                "keyring " + other);
    }

    @Test
    void aTicketDoesNotGrantWhatItsNodeWasGivenAfterItWasMade() {
        String own = everything(team + "-a");
        String other = everything(TestSites.unique("pay"));
        TicketView ticket = site.get(TicketService.class).create(scoped, ticket(own));
        site.get(NodeService.class).put(ADMIN, own, NodeSpec.of(null, other));

        assertForbidden(() -> new TestJoin().join(site, ticket), "keyring " + other);
    }

    @Test
    void revokingOwnNodeStillRotatesTheOtherKeyringsThatItKnows() {
        String own = everything(team + "-a");
        String other = everything(TestSites.unique("pay"));
        site.get(NodeService.class).put(ADMIN, own, NodeSpec.of(null, other));

        site.get(NodeService.class).revoke(scoped, own);

        assertThat(site.trust().keyring(other).orElseThrow().staged()).isPresent();
    }

    @Test
    void theSitesOwnIdIsInNoScope() {
        assertForbidden(
                () -> site.get(NodeService.class).put(actor(Role.VIEWER, "admin *"), "east", NO_CHANGE), "is a site");
    }

    @Test
    void theFirstReleaseReadsAScopedTokenAsAViewers() {
        String token = site.get(ApiTokenService.class)
                .create(ADMIN, new ApiTokenService.TokenSpec(team, Role.ADMIN, null, List.of(team + "-*")))
                .token();

        assertThat(site.get(TokenAuthenticator.class)
                        .authenticate(token, "")
                        .orElseThrow()
                        .scopedRoles())
                .isEqualTo(scoped.scopedRoles());
        Object stored = site.get(Database.class)
                .read(em -> em.createNativeQuery("select role from api_token where name = :name")
                        .setParameter("name", team)
                        .getSingleResult());
        assertThat(stored).isEqualTo("viewer");
    }

    private static String everything(String name) {
        site.get(KeyringService.class).put(ADMIN, name, KeyringSpec.GENERATED);
        site.get(NodeService.class).put(ADMIN, name, NO_CHANGE);
        site.get(AllowlistService.class).add(ADMIN, name);
        site.get(PolicyService.class).put(ADMIN, name, policy(name));
        return name;
    }

    private static String staged(String name) {
        site.get(RotationService.class).stage(ADMIN, name, NewVersion.GENERATED);
        return name;
    }

    private static String held(String name) {
        site.get(NodeService.class).put(ADMIN, name, NodeSpec.of(null, name));
        return staged(name);
    }

    private static NewVersion supplied() {
        return new NewVersion(HexFormat.of().formatHex(Digests.random(32)), false);
    }

    private static PolicySpec policy(String name) {
        return PolicySpec.of(
                Policy.builder(name, SchemeName.RFC9421).callers(Set.of()).build(), null);
    }

    private static JoinRule rule(String name) {
        Map<String, Object> key;
        try {
            key = new ECKeyGenerator(Curve.P_256).generate().toPublicJWK().toJSONObject();
        } catch (JOSEException e) {
            throw new IllegalStateException(e);
        }
        return new JoinRule(
                name,
                "https://issuer.test",
                "countersign",
                Map.of("keys", List.of(key)),
                null,
                null,
                Map.of("sub", new ClaimValues(List.of(name))),
                name,
                JoinRule.DEFAULT_LIFETIME);
    }

    private static TicketSpec ticket(String node) {
        return new TicketSpec(node, null, null, null, null, null, null, null);
    }

    private static byte[] csv(String node, String keyring) {
        return ("id,keyring\n" + node + "," + keyring + "\n").getBytes(UTF_8);
    }

    private static Actor actor(Role role, String... scopedRoles) {
        return new Actor(
                "team",
                role,
                "",
                Arrays.stream(scopedRoles).map(ScopedRole::parse).toList());
    }

    private static String nameOf(Method method) {
        return method.getDeclaringClass().getSimpleName() + "." + method.getName();
    }

    /** An overload takes as many of the arguments as it has parameters. */
    private static void call(Method method, Actor actor, List<Object> arguments) throws Throwable {
        try {
            method.invoke(
                    site.get(method.getDeclaringClass()),
                    Stream.concat(Stream.of(actor), arguments.stream())
                            .limit(method.getParameterCount())
                            .toArray());
        } catch (InvocationTargetException e) {
            throw e.getCause();
        }
    }

    private static void assertForbidden(ThrowingCallable call, String cause) {
        assertThatThrownBy(call)
                .isInstanceOfSatisfying(
                        ProblemException.class, e -> assertThat(e.kind()).isEqualTo(ProblemException.Kind.FORBIDDEN))
                .hasMessageContaining(cause);
    }
}
