package dev.countersign.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.countersign.client.Joiner;
import dev.countersign.client.NodeClient;
import dev.countersign.client.RuleJoin;
import dev.countersign.client.ServerAddress;
import dev.countersign.core.json.Json;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.request.SignedRequest;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.core.verify.Verdict;
import dev.countersign.guard.service.ServiceProtection;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The command and the libraries as replicas. {@link KubernetesIT} runs the proxy as one. */
class ReplicaClientIT {
    private static final Duration VALID = Duration.ofMinutes(10);
    private static final String JAR =
            Server.ROOT.resolve("cli/target/countersign.jar").toString();

    private final Server server = Server.shared();
    private final Api api = server.api();
    private final Operator operator = Operator.of(server);

    @TempDir
    Path folder;

    /** The mock answers as GitHub's "OpenID Connect reference" and its toolkit describe. */
    @Test
    void inGitHubActionsTheCommandFetchesTheTokenItself() throws Exception {
        JoiningPlatform platform = JoiningPlatform.register(api, "1h", Map.of());
        operator.run("policy set %s --mode enforce", platform.name()).ok();
        try (TestUpstream github = new TestUpstream()) {
            github.answerWith(exchange ->
                    TestUpstream.answer(exchange, 200, Json.LENIENT.text(Map.of("value", platform.token(VALID)))));
            Map<String, String> job = Map.of(
                    "ACTIONS_ID_TOKEN_REQUEST_URL",
                    "http://" + github.address() + "/idtoken?api-version=2.0",
                    "ACTIONS_ID_TOKEN_REQUEST_TOKEN",
                    "of-the-runner");

            Process join = command(job, "join", platform, "");

            waiting().until(() -> !join.isAlive());
            assertThat(join.exitValue()).as(output()).isZero();
            assertThat(github.last().target()).isEqualTo("/idtoken?api-version=2.0&audience=countersign");
            assertThat(github.last().headers().getFirst("Authorization")).isEqualTo("Bearer of-the-runner");
        }
        assertThat(operator.run("request --dir %s %s", folder.resolve("node"), "/api/v1/whoami/" + platform.name())
                        .json()
                        .get("node")
                        .asText())
                .isEqualTo(platform.name());
        assertThat(platform.replicas()).as("one-shot commands do not leave").hasSize(1);
    }

    @Test
    void anAgentHoldsAKeyringRenewsAndLeavesOnSigterm() throws Exception {
        String keyring = Api.unique("ring");
        operator.run("keyring create %s", keyring).ok();
        JoiningPlatform platform = JoiningPlatform.register(api, "8s", Map.of("keyring", keyring));
        Files.writeString(folder.resolve("token"), platform.token(VALID));

        Process agent = command(
                Map.of(), "agent", platform, " --token-file token --interval 1m --write " + keyring + "=secret");
        try {
            waiting().until(() -> Files.exists(folder.resolve("secret")));
            String first = waiting()
                    .until(platform::replicas, live -> !live.isEmpty())
                    .at("/0/expires")
                    .asText();
            waiting().until(() -> platform.replicas().at("/0/expires").asText().compareTo(first) > 0);

            agent.destroy();

            waiting().until(() -> !agent.isAlive());
            assertThat(platform.replicas()).as(output()).isEmpty();
        } finally {
            agent.destroyForcibly();
        }
    }

    @Test
    void aServiceJoinsByItsSettingsAcceptsANewReplicaAtOnceAndLeavesWhenItStops() throws Exception {
        String policy = Api.unique("policy");
        JoiningPlatform callers = JoiningPlatform.register(api, "1h", Map.of());
        api.admin(
                        "PUT",
                        "policies/" + policy,
                        Map.of(
                                "mode",
                                "enforce",
                                "schemes",
                                List.of("rfc9421"),
                                "callers",
                                List.of(callers.name()),
                                "nonces",
                                "server"))
                .ok();
        JoiningPlatform services = JoiningPlatform.register(api, "1h", Map.of("verifies", List.of(policy)));
        Map<String, String> settings = Map.of(
                "countersign.dir", folder.resolve("service").toString(),
                "countersign.url", api.url().toString(),
                "countersign.site.fingerprint", services.fingerprint(),
                "countersign.heartbeat.interval", "1m",
                "countersign.join.rule", services.name(),
                "countersign.join.token.file",
                        Files.writeString(folder.resolve("service-token"), services.token(VALID))
                                .toString());

        try (ServiceProtection service = ServiceProtection.open(settings::get, Set.of(policy), Clock.systemUTC())) {
            service.awaitReady();
            Path token = Files.writeString(folder.resolve("token"), callers.token(VALID));
            NodeClient caller = new Joiner(new ServerAddress(api.url(), null), folder.resolve("caller"))
                    .byRule(new RuleJoin(callers.name(), token, null, callers.fingerprint()));
            SignedRequest request = caller.signer(SchemeName.RFC9421)
                    .current()
                    .signed(SignedRequest.of("GET", URI.create("http://orders.test/")));

            TrustSnapshot trust = service.trust().orElseThrow();
            assertThat(service.verifier(trust.policy(policy).orElseThrow()).verify(request, policy, trust))
                    .isInstanceOf(Verdict.Accepted.class);
            assertThat(services.replicas()).hasSize(1);
        }
        assertThat(services.replicas()).isEmpty();
    }

    private Process command(Map<String, String> variables, String name, JoiningPlatform platform, String more)
            throws IOException {
        return ExampleApp.java(
                folder,
                "output",
                variables,
                Operator.words(
                        "-jar %s %s --server %s --site-fingerprint %s --rule %s --dir node" + more,
                        JAR,
                        name,
                        api.url(),
                        platform.fingerprint(),
                        platform.name()));
    }

    private String output() throws IOException {
        return Files.readString(folder.resolve("output"));
    }

    private static ConditionFactory waiting() {
        return await().atMost(Duration.ofMinutes(1));
    }
}
