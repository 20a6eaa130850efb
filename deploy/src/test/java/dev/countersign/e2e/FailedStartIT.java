package dev.countersign.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.ejb.security.directory.TestCertificates;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The wrong master key is in {@link Crash}, which has a used home folder at hand. */
class FailedStartIT {
    @Test
    void aTakenPortEndsTheRunWithItsCause() throws IOException {
        try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
                Server server = new Server("port").set("PORT", String.valueOf(taken.getLocalPort()))) {
            assertThat(server.launch().awaitExit()).isEqualTo(1);
            assertThat(server.output().lines())
                    .singleElement()
                    .asString()
                    .contains("port " + taken.getLocalPort(), "is taken");
        }
    }

    /** The port is taken, so that nothing ever listens beyond loopback. */
    @Test
    void anOpenAddressWithoutTlsOrATrustedProxyGivesAWarning(@TempDir Path folder) throws Exception {
        TestCertificates pem = TestCertificates.create(folder, "127.0.0.1");
        try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
                Server server = new Server("open")
                        .set("PORT", String.valueOf(taken.getLocalPort()))
                        .set("BIND", "0.0.0.0")) {
            server.launch().awaitExit();
            assertThat(server.output()).contains("WARNING", "0.0.0.0 without TLS");

            server.set("TRUSTED_PROXIES", "127.0.0.1").launch().awaitExit();
            assertThat(server.output()).contains("is taken").doesNotContain("WARNING");

            server.set("TRUSTED_PROXIES", "")
                    .set("TLS_CERTIFICATE_FILE", pem.certificate().toString())
                    .launch()
                    .awaitExit();
            assertThat(server.output()).contains("HTTPS needs both");

            server.set("TLS_KEY_FILE", pem.key().toString()).launch().awaitExit();
            assertThat(server.output()).contains("is taken").doesNotContain("WARNING");
        }
    }

    @Test
    void aFailedDeploymentEndsTheRunWithItsCause() {
        try (Server server = new Server("setting").set("TRUSTED_PROXIES", "proxy.example")) {
            assertThat(server.launch().awaitExit()).isEqualTo(1);
            assertThat(server.output().lines())
                    .hasSize(2)
                    .last()
                    .asString()
                    .contains("COUNTERSIGN_TRUSTED_PROXIES", "is not an address");
        }
    }

    @Test
    void aServerThatRunsOutOfMemoryExits() {
        try (Server server =
                new Server("memory").set("JAVA_OPTIONS", "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -Xmx8m")) {
            assertThat(server.launch().awaitExit()).isEqualTo(3);
            assertThat(server.output()).contains("Terminating due to java.lang.OutOfMemoryError");
        }
    }
}
