package dev.countersign.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.core.Prerequisites;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

class CaddyIT extends ShippedProxy {
    @Override
    ProcessBuilder configure(Path folder) throws IOException {
        String loopbackOnly = """
                {
                    admin off
                    auto_https off
                    ocsp_stapling off
                    default_bind 127.0.0.1
                    default_sni orders.example
                    https_port %d
                    servers {
                        protocols h1 h2
                    }
                }
                """.formatted(port);
        Files.writeString(
                folder.resolve("Caddyfile"),
                loopbackOnly
                        + shipped("caddy/Caddyfile")
                                .replace(
                                        "https://orders.example {",
                                        "https://orders.example:" + port + " {\nbind 127.0.0.1"));
        ProcessBuilder caddy =
                new ProcessBuilder(Prerequisites.program("caddy").toString(), "run", "--config", "Caddyfile");
        List.of("HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME")
                .forEach(name -> caddy.environment().put(name, folder.toString()));
        return caddy;
    }

    @Test
    void aWebSocketsHandshakeIsPassedOn() {
        client.send(caller.sign(request("GET", "/orders/a")).withHeader("Upgrade", "WebSocket"))
                .ok();

        assertThat(upstream.last().headers().getFirst("Upgrade")).isEqualToIgnoringCase("websocket");
    }
}
