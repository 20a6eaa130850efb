package dev.countersign.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.client.ServerAddress;
import dev.countersign.core.Prerequisites;
import dev.countersign.core.json.Json;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyPairGenerator;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;

/** A real {@code kube-apiserver} and its {@code etcd} on loopback, with no kubelet and no controllers. It is its own token issuer. */
final class KubeApiServer implements AutoCloseable {
    private final String adminToken = Api.unique("admin");
    private final List<Process> processes = new ArrayList<>();
    private final int port = Server.freePort();
    private final Path folder;
    private HttpClient http;

    KubeApiServer(Path folder) {
        this.folder = folder;
    }

    void start() throws IOException, GeneralSecurityException {
        Path apiServer = Prerequisites.program("kube-apiserver");
        String etcd = "http://127.0.0.1:" + Server.freePort();
        String peer = "http://127.0.0.1:" + Server.freePort();
        run(
                "etcd.txt",
                "%s --data-dir etcd --unsafe-no-fsync --listen-client-urls %s --advertise-client-urls %s --listen-peer-urls %s --initial-advertise-peer-urls %s --initial-cluster %s",
                Prerequisites.program("etcd"),
                etcd,
                etcd,
                peer,
                peer,
                "default=" + peer);
        Files.writeString(folder.resolve("users.csv"), adminToken + ",admin,admin,system:masters\n");
        byte[] key = KeyPairGenerator.getInstance("RSA")
                .generateKeyPair()
                .getPrivate()
                .getEncoded();
        Files.writeString(
                folder.resolve("issuer.key"),
                "-----BEGIN PRIVATE KEY-----\n" + Base64.getMimeEncoder().encodeToString(key)
                        + "\n-----END PRIVATE KEY-----\n");
        Process server = run(
                "kube-apiserver.txt",
                "%s --etcd-servers %s --bind-address 127.0.0.1 --advertise-address 127.0.0.1 --secure-port %s --cert-dir certs"
                        + " --endpoint-reconciler-type none --service-cluster-ip-range 10.96.0.0/24"
                        + " --authorization-mode RBAC --token-auth-file users.csv"
                        + " --service-account-issuer %s --service-account-jwks-uri %s"
                        + " --service-account-key-file issuer.key --service-account-signing-key-file issuer.key",
                apiServer,
                etcd,
                port,
                url(),
                url() + "/openid/v1/jwks");
        await().atMost(Duration.ofMinutes(2)).until(() -> !server.isAlive() || Programs.listens(port));
        assertThat(server.isAlive())
                .as(Files.readString(folder.resolve("kube-apiserver.txt")))
                .isTrue();
        // The file holds the server's certificate, and then the CA that it has made.
        String chain = Files.readString(folder.resolve("certs/apiserver.crt"));
        Files.writeString(ca(), chain.substring(chain.lastIndexOf("-----BEGIN")));
        http = ServerAddress.of(url()).trusting(ca()).httpClient();
        await().atMost(Duration.ofMinutes(2))
                .ignoreExceptions()
                .until(() -> call("GET", "/readyz", "").status() == 200);
    }

    String url() {
        return "https://127.0.0.1:" + port;
    }

    Path ca() {
        return folder.resolve("ca.crt");
    }

    /** Creates each object of a file, and returns them by kind. An unknown field or a warning fails the test. */
    Map<String, JsonNode> apply(Path manifest) throws IOException, InterruptedException {
        Map<String, JsonNode> created = new HashMap<>();
        for (String document : Files.readString(manifest).split("(?m)^---$")) {
            String version = field(document, "apiVersion");
            String kind = field(document, "kind");
            created.put(
                    kind,
                    create(
                            (version.equals("v1") ? "/api/" : "/apis/") + version
                                    + (kind.equals("Namespace") ? "" : "/namespaces/" + field(document, "  namespace"))
                                    + "/" + kind.toLowerCase(Locale.ROOT).replaceAll("y$", "ie") + "s",
                            document));
        }
        return created;
    }

    JsonNode create(String collection, Object object) throws IOException, InterruptedException {
        Answer answer =
                call("POST", collection + "?fieldValidation=Strict", object).ok();
        assertThat(answer.header("Warning")).isEmpty();
        return answer.json();
    }

    /** Calls as the cluster's administrator. A body that is not a string is sent as JSON, which is also YAML. */
    Answer call(String method, String path, Object body) throws IOException, InterruptedException {
        HttpResponse<String> response = http.send(
                HttpRequest.newBuilder(URI.create(url() + path))
                        .timeout(Duration.ofSeconds(30))
                        .header("Authorization", "Bearer " + adminToken)
                        .header("Content-Type", "application/yaml")
                        .method(
                                method,
                                HttpRequest.BodyPublishers.ofString(
                                        body instanceof String text ? text : Json.LENIENT.text(body)))
                        .build(),
                HttpResponse.BodyHandlers.ofString());
        return new Answer(response.statusCode(), response.headers(), response.body());
    }

    @Override
    public void close() {
        processes.forEach(process -> process.destroyForcibly().onExit().join());
    }

    private Process run(String output, String line, Object... values) throws IOException {
        Process process = ExampleApp.start(folder, output, Map.of(), Operator.words(line, values));
        processes.add(process);
        return process;
    }

    private static String field(String document, String name) {
        return Pattern.compile("(?m)^" + name + ": (.+)$")
                .matcher(document)
                .results()
                .findFirst()
                .orElseThrow()
                .group(1);
    }
}
