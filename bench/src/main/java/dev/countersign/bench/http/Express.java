package dev.countersign.bench.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.bench.NpmPeers;
import dev.countersign.bench.Run;
import dev.countersign.bench.Work;
import dev.countersign.core.scheme.Hmac;
import dev.countersign.core.secret.Secret;
import dev.countersign.core.secret.SecretEncoding;
import dev.countersign.e2e.Server;
import java.io.IOException;
import java.util.HexFormat;
import java.util.Map;
import java.util.UUID;

/** Express with {@code hmac-auth-express}, asked with the same forwarded headers as forward-auth. */
final class Express {
    private Express() {}

    static Work start(Run run) throws IOException, InterruptedException {
        int port = Server.freePort();
        Secret secret = SecretEncoding.TEXT.generate();
        Process node = NpmPeers.start("express-auth.mjs", String.valueOf(port));
        run.closing(node::destroy);
        node.outputWriter(UTF_8)
                .append(SecretEncoding.TEXT.expose(secret) + "\n")
                .flush();
        if (node.inputReader(UTF_8).readLine() == null) {
            throw new IOException("Express did not start");
        }
        return new Wrk(run.folder("wrk"), port, () -> request(secret), Wrk.Expected.ACCEPTED);
    }

    /** Its format has no nonce, so the query makes each request fresh. */
    private static byte[] request(Secret secret) {
        String target = LoadedSite.TARGET + "&id=" + UUID.randomUUID();
        long now = System.currentTimeMillis();
        String signature = HexFormat.of().formatHex(Hmac.of(secret, (now + "GET" + target).getBytes(UTF_8)));
        return Wrk.get(
                target,
                Callers.asQuestion(LoadedSite.TARGET, Map.of("Authorization", "HMAC " + now + ":" + signature)));
    }
}
