package dev.countersign.core.joinrule;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.core.ProblemException;
import dev.countersign.core.json.Json;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class JoinRuleTest {
    private static final String OWN = "https://issuer.example";

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "sub=*",
                "iss=" + OWN,
                "/aud/0=countersign",
                "sub=repo:*",
                "sub=system:serviceaccount:*",
                "sub=sys*",
                "sub=project_path:*",
                "sub=a sub=*",
                "/kubernetes.io/namespace=*",
                "ref=main ref_protected=true",
                "jti=*"
            })
    void aRuleThatAdmitsEveryoneIsRefused(String claims) {
        assertThatThrownBy(() -> RuleChecks.check(rule(OWN, "n", claims))).hasMessageContaining("everyone");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "sub=repo:acme*",
                "repository=acme*",
                "repository_owner=acme*",
                "repository_id=1*",
                "actor=ann",
                "namespace_path=acme*",
                "job_workflow_ref=acme/shared/*",
                "sub=environment:production",
                "repository=acme/shop repository=a*",
                "sub=project_id:1*"
            })
    void aPublicIssuerNeedsAnOwnerInFull(String claims) {
        for (String issuer : List.of(Preset.GITHUB_ISSUER, Preset.GITLAB_ISSUER)) {
            assertThatThrownBy(() -> RuleChecks.check(rule(issuer, "n", claims)))
                    .hasMessageContaining("Anyone");
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "sub=repo:acme/*", "sub=repo:acme@12/shop@34:ref:refs/heads/main", "repository=acme/shop ref=*",
                        "/repository_owner=acme",
                "repository_owner_id=12", "project_path=acme/*", "namespace_path=acme", "sub=project_path:acme/shop:*"
            })
    void anOwnerSufficesAtAPublicIssuer(String claims) {
        assertThatCode(() -> RuleChecks.check(rule(Preset.GITHUB_ISSUER, "n", claims)))
                .doesNotThrowAnyException();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "http://issuer.example",
                "https://me:secret@issuer.example",
                "https://issuer.example?a",
                "file:///keys",
                "text"
            })
    void discoveryNeedsAPlainHttpsAddress(String issuer) {
        assertThatThrownBy(() -> RuleChecks.check(rule(issuer, "n", "sub=a"))).hasMessageContaining("https address");
    }

    @ParameterizedTest
    @ValueSource(strings = {"{sub}", "a-{sub}-{ref}", "a-{}", "a-{sub", "a/{sub}", ""})
    void aNodeNeedsAFixedPrefixAndAtMostOneClaim(String node) {
        assertThatThrownBy(() -> rule(OWN, node, "sub=a")).isInstanceOf(ProblemException.class);
    }

    @Test
    void claimsMatchByNameOrPointerAndOnlyAFinalStarIsAWildcard() throws Exception {
        JoinRule rule = rule(OWN, "n", "a.b/c=x /k8s.io/a~1b=7 groups=dev* groups=ops ok=true");
        Map<String, Object> token =
                Map.of("a.b/c", "x", "k8s.io", Map.of("a/b", 7L), "groups", List.of("sales", "devops"), "ok", true);

        assertThat(join(rule, token).matched().claims())
                .isEqualTo(Map.of("a.b/c", "x", "/k8s.io/a~1b", "7", "groups", "devops", "ok", "true"));
        assertThatThrownBy(() -> join(rule(OWN, "n", "k8s.io=*"), token)).hasMessageContaining("k8s.io is missing");
        assertThatThrownBy(() -> join(rule(OWN, "n", "groups=dev"), token)).hasMessageContaining("'sales, devops'");
        assertThatThrownBy(() -> ClaimValues.of("a*b")).hasMessageContaining("not at its end");
    }

    @Test
    void twoValuesOfAClaimNeverNameOneNode() throws Exception {
        JoinRule rule = rule(OWN, "ci-{repository}", "sub=a");

        assertThat(join(rule, Map.of("sub", "a", "repository", "acme/shop")).node())
                .isEqualTo("ci-acme~shop");
        for (Object value : List.of("acme~shop", "", "a\nb", "a".repeat(128), List.of("a"))) {
            assertThatThrownBy(() -> join(rule, Map.of("sub", "a", "repository", value)))
                    .hasMessageContaining("node id");
        }
    }

    @Test
    void narrowingARuleUncoversAReplicaAndWideningDoesNot() throws Exception {
        MatchedClaims matched = join(rule(OWN, "n", "sub=shop:*"), Map.of("sub", "shop:billing"))
                .matched();

        assertThat(List.of(
                        rule(OWN, "n", "sub=sho*"),
                        rule(OWN, "n", "sub=shop:billing").forVerifiers()))
                .allMatch(rule -> rule.covers("n", matched));
        assertThat(List.of(
                        rule(OWN, "n", "sub=shop:web"), rule(OWN, "n", "sub=shop:* ref=*"),
                        rule(OWN, "m", "sub=shop:*"), rule(OWN + "/2", "n", "sub=shop:*")))
                .noneMatch(rule -> rule.covers("n", matched));
    }

    @Test
    void tokensOfOnePodRunOrJobShareAnIdentityAtTheirIssuerOnly() throws Exception {
        for (Map<String, Object> token : List.<Map<String, Object>>of(
                Map.of("sub", "a", "kubernetes.io", Map.of("pod", Map.of("uid", "7"))),
                Map.of("sub", "a", "run_id", "7"),
                Map.of("sub", "a", "job_id", 7L))) {
            assertThat(join(rule(OWN, "n", "sub=a"), token).identity())
                    .isEqualTo(join(rule(OWN, "m", "sub=a"), token).identity())
                    .isNotEqualTo(join(rule(OWN + "/2", "n", "sub=a"), token).identity());
        }
        Workload other = join(rule(OWN, "n", "sub=a"), Map.of("sub", "a"));
        assertThat(other.identity()).isEqualTo(other.tokenHash());
    }

    @Test
    void thePresetsForCiInsistOnAnOwner() {
        assertThatThrownBy(() -> Preset.github(null, null, "main", null)).hasMessageContaining("repository");
        assertThatThrownBy(() -> Preset.github(null, "a*", null, null)).hasMessageContaining("exact name");
        assertThatThrownBy(() -> Preset.gitlab(null, null, "main", null)).hasMessageContaining("project");
        assertThatThrownBy(() -> Preset.gitlab("shop", null, null, null)).hasMessageContaining("acme/shop");
    }

    @Test
    void aRuleSurvivesJson() {
        JoinRule rule = rule(OWN, "n", "sub=a ref=b ref=c");

        assertThat(Json.LENIENT.text(rule)).contains("{\"ref\":[\"b\",\"c\"],\"sub\":\"a\"}");
        assertThat(Json.STRICT.read(Json.LENIENT.text(rule), JoinRule.class)).isEqualTo(rule);
        assertThatThrownBy(() -> Json.STRICT.read("{\"a\":\"b\"}", ClaimValues.class))
                .hasMessageContaining("JSON Pointer");
    }

    private static JoinRule rule(String issuer, String node, String claims) {
        List<String> lines = claims.isEmpty() ? List.of() : List.of(claims.split(" ", -1));
        return new JoinRule(
                "r",
                issuer,
                "countersign",
                null,
                null,
                null,
                ClaimValues.parse(lines),
                node,
                JoinRule.DEFAULT_LIFETIME);
    }

    private static Workload join(JoinRule rule, Map<String, Object> token) throws TokenRefusedException {
        return Workload.of(rule, new TokenClaims(token), UUID.randomUUID().toString(), Instant.EPOCH);
    }
}
