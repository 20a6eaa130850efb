package dev.countersign.bench.http;

import static org.awaitility.Awaitility.await;

import dev.countersign.bench.Run;
import dev.countersign.e2e.Server;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** An nginx on loopback that keeps its connections open and writes no access log. */
record Nginx(Process process, int port) implements AutoCloseable {
    private static final String CONFIGURATION = """
            daemon off;
            worker_processes %d;
            pid nginx.pid;
            events {}
            http {
              access_log off;
              keepalive_requests 100000000;
              client_body_temp_path .; proxy_temp_path .; fastcgi_temp_path .; uwsgi_temp_path .; scgi_temp_path .;
              %s
              server { listen 127.0.0.1:%d; location / { %s } }
            }
            """;

    /** A service that does no work. */
    static Nginx upstream(Run run) throws IOException {
        return start(run, 1, "", "return 200 ok;");
    }

    static Nginx proxy(Run run, Nginx upstream) throws IOException {
        return start(
                run,
                Runtime.getRuntime().availableProcessors(),
                "upstream service { server 127.0.0.1:" + upstream.port
                        + "; keepalive 64; keepalive_requests 100000000; }",
                "proxy_pass http://service; proxy_http_version 1.1; proxy_set_header Connection '';");
    }

    private static Nginx start(Run run, int workers, String upstreams, String location) throws IOException {
        Path folder = run.folder("nginx");
        int port = Server.freePort();
        Files.writeString(folder.resolve("nginx.conf"), CONFIGURATION.formatted(workers, upstreams, port, location));
        Process process = new ProcessBuilder("nginx", "-e", "stderr", "-p", folder.toString(), "-c", "nginx.conf")
                .inheritIO()
                .start();
        Nginx nginx = run.closing(new Nginx(process, port));
        // It writes this file once it listens.
        await().until(() -> Files.exists(folder.resolve("nginx.pid")));
        return nginx;
    }

    @Override
    public void close() {
        process.destroy();
    }
}
