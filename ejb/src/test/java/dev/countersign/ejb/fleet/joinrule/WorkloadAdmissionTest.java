package dev.countersign.ejb.fleet.joinrule;

import static dev.countersign.ejb.TestSite.ADMIN;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.Payload;
import com.nimbusds.jose.crypto.ECDSASigner;
import com.nimbusds.jose.crypto.MACSigner;
import com.nimbusds.jose.crypto.RSASSASigner;
import com.nimbusds.jose.jwk.Curve;
import com.nimbusds.jose.jwk.ECKey;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.RSAKey;
import com.nimbusds.jose.jwk.gen.ECKeyGenerator;
import com.nimbusds.jose.util.Base64URL;
import dev.countersign.core.TestClock;
import dev.countersign.core.health.TrustHealth;
import dev.countersign.core.joinrule.Preset;
import dev.countersign.core.joinrule.Workload;
import dev.countersign.core.json.Json;
import dev.countersign.core.node.Node;
import dev.countersign.core.node.SigningKey;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.ejb.TestSite;
import dev.countersign.ejb.gossip.TestSites;
import dev.countersign.ejb.operations.monitoring.HealthService;
import dev.countersign.ejb.platform.database.Database;
import dev.countersign.ejb.security.access.Actor;
import dev.countersign.ejb.security.access.Role;
import dev.countersign.ejb.security.access.ScopedRole;
import dev.countersign.ejb.trust.TrustStore;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Tokens of a local issuer, checked against stored rules. */
class WorkloadAdmissionTest {
    private static TestSite site;
    private static TestIssuer issuer;
    private static TestIssuer elsewhere;
    private static Path tokenFile;

    private final String name = TestSites.unique("rule");
    private final JoinRuleService rules = site.get(JoinRuleService.class);
    private final WorkloadAdmission admission = site.get(WorkloadAdmission.class);

    @BeforeAll
    static void start(@TempDir Path folder) throws Exception {
        issuer = new TestIssuer(folder.resolve("issuer"));
        elsewhere = new TestIssuer(folder.resolve("elsewhere"));
        tokenFile = folder.resolve("token");
        site = new TestSite(
                folder.resolve("site"), Map.of("ISSUER_TOKEN_FILES", elsewhere.url + "=" + tokenFile), new TestClock());
    }

    @AfterAll
    static void stop() {
        site.close();
        issuer.close();
        elsewhere.close();
    }

    @BeforeEach
    void reset() {
        issuer.reset();
        elsewhere.reset();
        put(Map.of());
    }

    @Test
    void eachFailedCheckIsNamedToTheAdministratorAndNotToTheWorkload() throws Exception {
        long now = site.clock().instant().getEpochSecond();
        assertThat(check(token(Map.of("aud", List.of("vault", "countersign")))).node())
                .isEqualTo(name);

        assertRefused(token(Map.of("iss", elsewhere.url)), "iss");
        assertRefused(token(Map.of("aud", "vault")), "aud");
        assertRefused(token(Map.of("aud", "")), "aud");
        assertRefused(token(Map.of("exp", "")), "exp");
        assertRefused(token(Map.of("exp", now)), "exp");
        assertRefused(token(Map.of("nbf", now + 120)), "nbf");
        assertRefused("not a token", "format");
        assertThat(assertRefused(token(Map.of("sub", "billing-old")), "sub").cause())
                .contains("'billing-old'");
        assertThat(rules.refusals(ADMIN, name)).hasSize(6);
        assertThat(site.get(HealthService.class).status(ADMIN).issues()).contains(TrustHealth.ofRefusedJoins(name));
        assertThat(elsewhere.requests).isEmpty();
    }

    @Test
    void onlyTheIssuersOwnAsymmetricKeysCount() throws Exception {
        Map<String, Object> claims = issuer.claims(site.clock(), Map.of());
        JWSHeader.Builder foreign = new JWSHeader.Builder(JWSAlgorithm.RS256)
                .keyID("one")
                .jwk(elsewhere.key.toPublicJWK())
                .jwkURL(URI.create(elsewhere.url + "/keys"));
        MACSigner publicKeyAsSecret = new MACSigner(issuer.key.toPublicKey().getEncoded());

        assertThat(assertRefused(TestIssuer.sign(foreign, claims, new RSASSASigner(elsewhere.key)), "signature")
                        .subject())
                .isNull();
        assertRefused(TestIssuer.sign(new JWSHeader.Builder(JWSAlgorithm.HS256), claims, publicKeyAsSecret), "alg");
        assertRefused(Base64URL.encode("{\"alg\":\"none\"}") + "." + new Payload(claims).toBase64URL() + ".", "format");
        assertThat(elsewhere.requests).isEmpty();
    }

    @Test
    void aTokenWithAnotherSignatureHasTheSameHash() throws Exception {
        ECKey key = new ECKeyGenerator(Curve.P_256).generate();
        put(Map.of("ca", Map.of(), "jwks", new JWKSet(key).toJSONObject()));
        Map<String, Object> claims = issuer.claims(site.clock(), Map.of());
        String one = TestIssuer.sign(new JWSHeader.Builder(JWSAlgorithm.ES256), claims, new ECDSASigner(key));
        String other = TestIssuer.sign(new JWSHeader.Builder(JWSAlgorithm.ES256), claims, new ECDSASigner(key));

        assertThat(one).isNotEqualTo(other);
        assertThat(check(one).tokenHash()).isEqualTo(check(other).tokenHash());
        assertThatThrownBy(() -> put(Map.of("ca", Map.of(), "jwks", new JWKSet(key).toJSONObject(false))))
                .hasMessageContaining("public keys only");
    }

    @Test
    void anEd25519KeySignsToo() throws Exception {
        SigningKey key = SigningKey.generate();
        String x = Base64URL.encode(key.publicKey().bytes()).toString();
        put(Map.of("ca", Map.of(), "jwks", Map.of("keys", List.of(Map.of("kty", "OKP", "crv", "Ed25519", "x", x)))));
        String text = Base64URL.encode("{\"alg\":\"EdDSA\"}") + "."
                + new Payload(issuer.claims(site.clock(), Map.of())).toBase64URL();

        assertThat(check(text + "." + Base64URL.encode(key.sign(text.getBytes(UTF_8))))
                        .node())
                .isEqualTo(name);
        assertRefused(text + "." + Base64URL.encode(SigningKey.generate().sign(text.getBytes(UTF_8))), "signature");
        assertRefused(text + ".AAAA", "signature");
    }

    @Test
    void keysAreCachedAndAnUnknownKidFetchesThemAtABoundedRate() throws Exception {
        check(token(Map.of()));
        check(token(Map.of()));
        assertThat(issuer.requests).hasSize(2);
        RSAKey next = new RSAKey.Builder(elsewhere.key).keyID("two").build();
        String rotated = TestIssuer.sign(
                new JWSHeader.Builder(JWSAlgorithm.RS256).keyID("two"),
                issuer.claims(site.clock(), Map.of()),
                new RSASSASigner(next));

        for (int i = 0; i < 20; i++) {
            assertRefused(rotated, "kid");
        }
        assertThat(issuer.requests).hasSize(2 * KeyCache.BURST);
        issuer.answers.put("/keys", new JWKSet(next).toString());
        site.clock().advance(KeyCache.INTERVAL);

        assertThat(check(rotated).subject()).isEqualTo("billing");
        assertRefused(token(Map.of()), "kid");
    }

    @Test
    void cachedKeysOutlastAnOutageForALimitedTime() throws Exception {
        check(token(Map.of()));
        issuer.answers.put("/keys", "down");
        site.clock().advance(KeyCache.REFRESH);
        assertThat(check(token(Map.of())).node()).isEqualTo(name);

        site.clock().advance(KeyCache.MAX_AGE);
        assertUnavailable("JWK Set");
    }

    @Test
    void discoveryRefusesAnotherIssuerARedirectAndALargeAnswer() throws Exception {
        issuer.answers.put(TestIssuer.DOCUMENT, elsewhere.answers.get(TestIssuer.DOCUMENT));
        assertUnavailable("is the document of the issuer");
        issuer.answers.put(TestIssuer.DOCUMENT, elsewhere.url + TestIssuer.DOCUMENT);
        assertUnavailable("answered 302");
        issuer.answers.put(TestIssuer.DOCUMENT, " ".repeat(Discovery.MAX_BYTES + 1));
        assertUnavailable("256 KiB");
        put(Map.of("ca", elsewhere.ca));
        assertUnavailable("the rule's ca");
        put(Map.of());
        issuer.publish(elsewhere.url.replace("https", "http") + "/keys");
        assertUnavailable("not https");
        assertThat(elsewhere.requests).isEmpty();
    }

    @Test
    void theBearerTokenGoesOnlyToTheAddressThatItWasGivenFor() throws Exception {
        String both = issuer.ca + elsewhere.ca;
        issuer.publish(elsewhere.url + "/keys");
        elsewhere.answers.put("/keys", issuer.answers.get("/keys"));
        put(Map.of("ca", both, "bearerToken", "s3cret"));
        JoinRuleSpec saved = put(Map.of("ca", both, "lifetime", "5m"));

        check(token(Map.of()));

        assertThat(issuer.requests).containsExactly(TestIssuer.DOCUMENT + " Bearer s3cret");
        assertThat(elsewhere.requests).containsExactly("/keys null");
        assertThat(saved.hasBearerToken()).isTrue();
        assertThat(Json.LENIENT.text(List.of(saved, TestSites.audit(site, "join-rule.put", name))))
                .doesNotContain("s3cret");
        assertThat(put(Map.of("ca", both, "discoveryUrl", elsewhere.url + "/d")).hasBearerToken())
                .isNull();
        assertThat(put(Map.of("ca", both)).hasBearerToken()).isNull();
    }

    @Test
    void kubernetesKeysComeFromTheNamedAddressWithTheTokenInTheFile() throws Exception {
        issuer.publish(issuer.url + "/openid/v1/jwks");
        elsewhere.answers.put(TestIssuer.DOCUMENT, issuer.answers.get(TestIssuer.DOCUMENT));
        elsewhere.answers.put("/openid/v1/jwks", issuer.answers.get("/keys"));
        Files.writeString(tokenFile, "from-file\n");
        put(Map.of("ca", elsewhere.ca, "discoveryUrl", elsewhere.url + TestIssuer.DOCUMENT));

        check(token(Map.of()));

        assertThat(elsewhere.requests).hasSize(2).allMatch(request -> request.endsWith(" Bearer from-file"));
        assertThat(issuer.requests).isEmpty();
    }

    @Test
    void theGitHubPresetAdmitsOneBranchOfOneRepository() throws Exception {
        put(Map.of("claims", Preset.github("acme/shop", null, "main", null).claims()));
        Map<String, Object> job = new HashMap<>(Map.of(
                "sub",
                "repo:acme@65/shop@74:ref:refs/heads/main",
                "repository",
                "acme/shop",
                "repository_owner",
                "acme",
                "ref",
                "refs/heads/main",
                "ref_type",
                "branch",
                "event_name",
                "push",
                "run_id",
                "4711",
                "run_attempt",
                "1"));
        assertThat(check(token(job)).label()).isEqualTo("run 4711");

        job.put("repository", "acme/shop-fork");
        assertRefused(token(job), "repository");
        job.put("ref", "refs/pull/3/merge");
        assertRefused(token(job), "ref");
    }

    @Test
    void theGitLabPresetAdmitsAGroupsBranchAndNoTagOfThatName() throws Exception {
        put(Map.of("claims", Preset.gitlab(null, "acme", "main", null).claims()));
        Map<String, Object> job = new HashMap<>(Map.of(
                "sub",
                "project_path:acme/web/shop:ref_type:branch:ref:main",
                "project_path",
                "acme/web/shop",
                "namespace_path",
                "acme/web",
                "ref",
                "main",
                "ref_type",
                "branch",
                "job_id",
                "302",
                "runner_id",
                1));
        assertThat(check(token(job)).label()).isEqualTo("job 302");

        job.put("ref_type", "tag");
        assertRefused(token(job), "ref_type");
        job.put("project_path", "acme-2/shop");
        assertRefused(token(job), "project_path");
    }

    @Test
    void theFirstJoinAllowlistsTheNodeAndNoLaterOneUndoesAnAdministratorsChoice() throws Exception {
        change(TrustChange.put(Node.named(name).withRole("payments")));
        assertThat(admit("billing").role()).isEqualTo("payments");
        assertThat(site.trust().allowlist()).contains(name);
        assertThat(site.get(Database.class).read(RuleNodes::joined)).contains(name);

        change(new TrustChange.OfAllowlist(name, false));
        assertNotAdmitted("billing", "taken off the allowlist");
        change(TrustChange.allow(name));
        change(TrustChange.revoke(name));
        assertNotAdmitted("billing", "revoked");
    }

    @Test
    void aNodeThatWaitsForApprovalIsNotAllowlisted() {
        change(TrustChange.put(Node.named(name).withPending(true)));

        assertNotAdmitted("billing", "no administrator has checked");
    }

    @Test
    void aRuleThatNamesNodesByClaimTakesOverNoneThatItDidNotCreate() throws Exception {
        put(Map.of("node", name + "-{sub}", "claims", Map.of("sub", "app*")));
        change(TrustChange.put(Node.named(name + "-app1")));
        change(TrustChange.allow(name + "-app2"));

        assertNotAdmitted("app1", "did not create");
        assertNotAdmitted("app2", "for something else");
        assertThat(admit("app3")).isEqualTo(admit("app3"));

        change(new TrustChange.OfNode(name + "-app3", null));
        change(TrustChange.put(Node.named(name + "-app3")));
        assertNotAdmitted("app3", "did not create");
        assertThat(site.get(Database.class).read(RuleNodes::joined)).doesNotContain(name + "-app3");
    }

    @Test
    void unknownRulesShareOneRow() {
        for (int i = 0; i < 5; i++) {
            assertThatThrownBy(() -> admission.check(TestSites.unique("none"), "", "127.0.0.1"))
                    .hasMessageStartingWith("The join was refused.");
        }

        assertThat(rules.refusals(ADMIN, "")).map(JoinRefusal::count).containsExactly(5L);
    }

    @Test
    void aScopesRuleDoesNotServeANodeThatWasGivenMoreLater() throws Exception {
        Actor team = new Actor("team", Role.VIEWER, "", List.of(ScopedRole.parse("admin " + name + "*")));
        rules.put(team, name, issuer.rule(name, Map.of("lifetime", "10m")));
        assertThatThrownBy(() -> rules.put(team, name, issuer.rule(name, Map.of("bearerToken", "abc"))))
                .hasMessageContaining("without a scope");
        change(TrustChange.put(Node.named(name).withVerifies(Set.of(name))));
        assertThat(admit("billing").scope()).hasToString(name + "*");
        assertThat(rules.get(team, name).scope()).hasToString(name + "*");

        change(TrustChange.put(Node.named(name).withRole("auditor")));

        assertNotAdmitted("billing", "the role auditor");
    }

    private JoinRuleSpec put(Map<String, ?> members) {
        return rules.put(ADMIN, name, issuer.rule(name, members));
    }

    private static String token(Map<String, ?> claims) throws JOSEException {
        return issuer.token(site.clock(), claims);
    }

    private Workload check(String token) {
        return admission.check(name, token, "127.0.0.1");
    }

    private Node admit(String subject) throws JOSEException {
        Workload workload = check(token(Map.of("sub", subject)));
        return site.get(TrustStore.class).edit(ADMIN, edit -> admission.admit(edit, workload, "127.0.0.1"));
    }

    private static void change(TrustChange change) {
        site.get(TrustStore.class).change(ADMIN, edit -> edit.apply(change));
    }

    private JoinRefusal assertRefused(String token, String check) {
        site.clock().advance(Duration.ofMillis(1));
        assertThatThrownBy(() -> check(token)).hasMessageStartingWith("The join was refused. An administrator");
        JoinRefusal latest = rules.refusals(ADMIN, name).get(0);
        assertThat(latest.check()).isEqualTo(check);
        return latest;
    }

    private void assertNotAdmitted(String subject, String cause) {
        assertThatThrownBy(() -> admit(subject)).hasMessageStartingWith("The join was refused.");
        assertThat(rules.refusals(ADMIN, name).get(0).cause()).contains(cause);
    }

    private void assertUnavailable(String cause) {
        assertThatThrownBy(() -> check(token(Map.of()))).hasMessageStartingWith("The site cannot check the token now.");
        assertThat(rules.refusals(ADMIN, name).get(0).cause()).contains(cause);
    }
}
