package dev.countersign.core.keyring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.core.secret.Secret;
import dev.countersign.core.secret.SecretEncoding;
import java.time.Instant;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;

class SecretAdmissionTest {
    private static final String PUBLISHED = "7RB0TPs+d/VuD3rL/7ZD2JEcpA14aNCBvLOPHwEBy9s=";

    @Test
    void aShortSecretNeedsAllowWeakAndStaysFlagged() {
        assertThatThrownBy(() -> SecretAdmission.admit(SecretEncoding.TEXT, "x".repeat(31), false))
                .hasMessageContaining("allowWeak")
                .hasMessageNotContaining("xxx");
        Secret weak = SecretAdmission.admit(SecretEncoding.TEXT, "x".repeat(31), true);

        assertThat(Keyring.create("ring", SecretEncoding.TEXT, weak, Instant.EPOCH)
                        .weak())
                .isTrue();
        assertThat(SecretAdmission.admit(SecretEncoding.TEXT, "x".repeat(32), false)
                        .isWeak())
                .isFalse();
    }

    @Test
    void thePublishedKeyIsRefusedInEveryEncoding() {
        Secret key = SecretEncoding.BASE64.decode(PUBLISHED);
        List<Secret> spellings = List.of(
                Secret.ofText(PUBLISHED),
                Secret.ofText(Base64.getUrlEncoder().withoutPadding().encodeToString(key.exposeBytes())),
                Secret.ofText(HexFormat.of().withUpperCase().formatHex(key.exposeBytes())));

        assertRefused(SecretEncoding.BASE64, key);
        assertRefused(SecretEncoding.HEX, key);
        for (SecretEncoding encoding : SecretEncoding.values()) {
            spellings.forEach(spelling -> assertRefused(encoding, spelling));
        }
    }

    private static void assertRefused(SecretEncoding encoding, Secret secret) {
        assertThatThrownBy(() -> SecretAdmission.admit(encoding, encoding.expose(secret) + "\n", true))
                .hasMessageContaining("Cluster-OS");
    }
}
