package dev.countersign.ejb.upgrade;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.core.Digests;
import dev.countersign.core.node.SigningKey;
import dev.countersign.core.scheme.SignerKeys;
import dev.countersign.core.secret.Secret;
import dev.countersign.core.secret.SecretEncoding;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.GZIPInputStream;

/** The stored home folder of schema version 1. All of it is test data, and its secrets say so. */
public final class FirstSchemaHome {
    /** The name of an active node, of its keyring and of a policy that enforces rfc9421 and both header schemes. */
    public static final String NAME = "first";

    public static final String REVOKED = "first-revoked";
    public static final Secret PRIMARY = Secret.ofText("TEST DATA, not a secret: version 1");
    public static final Secret STAGED = Secret.ofText("TEST DATA, not a secret: version 2");

    static final Secret MASTER_KEY = Secret.ofText("TEST DATA, not a real master key");
    static final String DATABASE = "first-schema.mv.db.gz";

    private FirstSchemaHome() {}

    public static SignerKeys keys(String node, Secret secret) {
        return new SignerKeys(node, key(node), secret);
    }

    static SigningKey key(String node) {
        return SigningKey.parse(Digests.sha256Hex(("TEST DATA, not a real key: " + node).getBytes(UTF_8)));
    }

    public static Path copyTo(Path home) throws IOException {
        Files.createDirectories(home);
        Files.writeString(home.resolve("master-key"), SecretEncoding.BASE64.expose(MASTER_KEY) + "\n");
        try (InputStream stored = new GZIPInputStream(FirstSchemaHome.class.getResourceAsStream(DATABASE))) {
            Files.copy(stored, home.resolve("database.mv.db"));
        }
        return home;
    }
}
