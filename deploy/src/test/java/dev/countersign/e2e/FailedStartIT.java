package dev.countersign.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import org.junit.jupiter.api.Test;

/** The wrong master key is in {@link CrashIT}, which has a used home folder at hand. */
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
}
