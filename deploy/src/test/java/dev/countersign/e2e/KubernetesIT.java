package dev.countersign.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.cli.shell.Exit;
import java.net.URI;
import java.net.http.HttpRequest;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The manifests in {@code deploy/kubernetes} against a real API server. The test does the kubelet's work. */
class KubernetesIT {
    private static final String PODS = "/api/v1/namespaces/shop/pods";

    private static KubeApiServer cluster;
    private static JsonNode serverDeployment;
    private static JsonNode workload;

    private final String name = Api.unique("billing");
    private final Api api = Server.shared().api();
    private final Operator operator = Operator.of(Server.shared());

    @TempDir
    Path folder;

    @BeforeAll
    static void applyManifests(@TempDir Path data) throws Exception {
        cluster = new KubeApiServer(data);
        cluster.start();
        Path manifests = Server.ROOT.resolve("deploy/kubernetes");
        serverDeployment = cluster.apply(manifests.resolve("server.yaml")).get("Deployment");
        workload = cluster.apply(manifests.resolve("sidecar.yaml")).get("Deployment");
    }

    @AfterAll
    static void stop() {
        cluster.close();
    }

    @Test
    void theServersPodIsAdmittedAsRestrictedAndNamesOnlyDocumentedSettings() throws Exception {
        JsonNode pod = cluster.create("/api/v1/namespaces/countersign/pods", pod(serverDeployment, name));

        assertThat(Files.readString(Server.ROOT.resolve("docs/configuration.md")))
                .contains(pod.at("/spec/containers/0/env").findValuesAsText("name").stream()
                        .map(variable -> variable.replaceAll("_FILE$", ""))
                        .toList());
    }

    @Test
    void podsJoinThroughDiscoveryAndADeletedPodsReplicaLapses() throws Exception {
        setUpNodeAndRule();
        JsonNode staying = cluster.create(PODS, pod(workload, name + "-staying"));
        JsonNode deleted = cluster.create(PODS, pod(workload, name + "-deleted"));
        String fingerprint = api.admin("GET", "site").json().get("fingerprint").asText();
        int signing = Server.freePort();

        try (TestUpstream service = new TestUpstream()) {
            Process sidecar = startSidecar(staying, fingerprint, signing, service);
            try {
                waiting().ignoreExceptions().until(() -> callThrough(signing).status() == 201);
                assertThat(service.last().headers().getFirst("Countersign-Node"))
                        .isEqualTo(name);

                Path token = tokenFile(deleted);
                String join = "join --site-fingerprint %s --rule %s --token-file %s --dir %s";
                operator.run(join, fingerprint, name, token, folder.resolve("deleted"))
                        .ok();
                waiting()
                        .until(() -> replicas()
                                .containsAll(List.of("pod " + name + "-staying", "pod " + name + "-deleted")));
                assertThat(operator.run(join, fingerprint, name, token, folder.resolve("copy"))
                                .exit())
                        .isEqualTo(Exit.DENIED.code());

                cluster.call("DELETE", PODS + "/" + name + "-deleted", "").ok();
                assertThat(requestToken(deleted).status())
                        .as("a new token for the deleted pod")
                        .isEqualTo(404);
                Files.delete(token);
                waiting().until(() -> replicas().equals(List.of("pod " + name + "-staying")));
                assertThat(operator.run("request --dir %s %s", folder.resolve("deleted"), "/api/v1/whoami/" + name)
                                .err())
                        .contains("lapsed at");
                assertThat(callThrough(signing).status())
                        .as("the sidecar has renewed")
                        .isEqualTo(201);

                sidecar.destroy();
                waiting().until(() -> !sidecar.isAlive());
                assertThat(sidecar.exitValue()).isZero();
                assertThat(replicas()).isEmpty();
            } finally {
                sidecar.destroyForcibly();
                System.out.println(Files.readString(folder.resolve("sidecar.txt")));
            }
        }
    }

    private void setUpNodeAndRule() throws Exception {
        api.admin(
                        "PUT",
                        "policies/" + name,
                        Map.of(
                                "mode",
                                "enforce",
                                "schemes",
                                List.of("rfc9421"),
                                "callers",
                                List.of(name),
                                "nonces",
                                "server"))
                .ok();
        api.admin("PUT", "nodes/" + name, Map.of("verifies", List.of(name))).ok();
        api.admin("PUT", "allowlist/" + name).ok();
        String bearer = cluster.create(
                        "/api/v1/namespaces/countersign/serviceaccounts/countersign/token", Map.of("spec", Map.of()))
                .at("/status/token")
                .asText();
        api.admin(
                        "PUT",
                        "join-rules/" + name,
                        Map.of(
                                "issuer",
                                cluster.url(),
                                "audience",
                                "countersign",
                                "ca",
                                Files.readString(cluster.ca()),
                                "bearerToken",
                                bearer,
                                "claims",
                                Map.of("sub", "system:serviceaccount:shop:billing", "/kubernetes.io/namespace", "shop"),
                                "node",
                                name,
                                "lifetime",
                                "8s"))
                .ok();
    }

    /** Runs the manifest's own command line with local values. The proxy signs for its own verifying port. */
    private Process startSidecar(JsonNode pod, String fingerprint, int signing, TestUpstream service) throws Exception {
        String listen = "127.0.0.1:" + Server.freePort();
        Map<String, Object> local = Map.ofEntries(
                Map.entry("--server", api.url()),
                Map.entry("--ca", cluster.ca()),
                Map.entry("--rule", name),
                Map.entry("--token-file", tokenFile(pod)),
                Map.entry("--dir", "sidecar"),
                Map.entry("--policy", name),
                Map.entry("--listen", listen),
                Map.entry("--upstream", "http://" + service.address()),
                Map.entry("--sign", "127.0.0.1:" + signing + "=http://" + listen),
                Map.entry("--admin", "127.0.0.1:" + Server.freePort()),
                Map.entry("--spool-dir", folder));
        List<String> words = new ArrayList<>(List.of(
                "-jar", Server.ROOT.resolve("cli/target/countersign.jar").toString()));
        for (JsonNode argument : pod.at("/spec/initContainers/0/args")) {
            String option = argument.asText().replaceAll("=.*", "");
            words.add(local.containsKey(option) ? option + "=" + local.get(option) : argument.asText());
        }
        words.add("--site-fingerprint=" + fingerprint);
        return ExampleApp.java(folder, "sidecar.txt", words);
    }

    private Path tokenFile(JsonNode pod) throws Exception {
        return Files.writeString(
                folder.resolve(pod.at("/metadata/name").asText()),
                requestToken(pod).ok().json().at("/status/token").asText());
    }

    /** Asks for the token that the pod's projected volume describes. */
    private static Answer requestToken(JsonNode pod) throws Exception {
        JsonNode volume = pod.findValue("serviceAccountToken");
        return cluster.call(
                "POST",
                "/api/v1/namespaces/shop/serviceaccounts/"
                        + pod.at("/spec/serviceAccountName").asText() + "/token",
                Map.of(
                        "spec",
                        Map.of(
                                "audiences", List.of(volume.get("audience")),
                                "expirationSeconds", volume.get("expirationSeconds"),
                                "boundObjectRef",
                                        Map.of(
                                                "apiVersion",
                                                "v1",
                                                "kind",
                                                "Pod",
                                                "name",
                                                pod.at("/metadata/name"),
                                                "uid",
                                                pod.at("/metadata/uid")))));
    }

    private static Map<String, Object> pod(JsonNode deployment, String podName) {
        return Map.of(
                "apiVersion",
                "v1",
                "kind",
                "Pod",
                "metadata",
                Map.of("name", podName),
                "spec",
                deployment.at("/spec/template/spec"));
    }

    private List<String> replicas() {
        return api.admin("GET", "nodes/" + name + "/replicas").ok().json().findValuesAsText("label");
    }

    private static Answer callThrough(int port) {
        return Api.send(HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + "/invoices")));
    }

    private static ConditionFactory waiting() {
        return await().atMost(Duration.ofMinutes(1));
    }
}
