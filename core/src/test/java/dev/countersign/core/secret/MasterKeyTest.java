package dev.countersign.core.secret;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.core.ProblemException;
import java.util.Arrays;
import org.junit.jupiter.api.Test;

class MasterKeyTest {
    final MasterKey key = new MasterKey(Secret.random());
    final Secret secret = Secret.random();
    final byte[] stored = key.encrypt(secret, "row/1");

    @Test
    void aSecretOpensForItsRowAndNamesItsKey() {
        assertThat(key.decrypt(stored, "row/1")).isEqualTo(secret);
        assertThat(MasterKey.idOf(stored)).isEqualTo(key.id());
    }

    @Test
    void aSecretMovedToAnotherRowDoesNotOpen() {
        assertThatThrownBy(() -> key.decrypt(stored, "row/2")).hasMessageContaining("does not open");
    }

    @Test
    void anotherKeyDoesNotOpenIt() {
        assertThatThrownBy(() -> new MasterKey(Secret.random()).decrypt(stored, "row/1"))
                .hasMessageContaining("does not open");
    }

    @Test
    void aCutOffValueDoesNotOpenAtAnyLength() {
        for (int length = 0; length < stored.length; length++) {
            byte[] cut = Arrays.copyOf(stored, length);
            assertThatThrownBy(() -> key.decrypt(cut, "row/1")).isInstanceOf(ProblemException.class);
        }
    }

    @Test
    void eachEncryptionHasItsOwnNonce() {
        assertThat(key.encrypt(secret, "row/1")).isNotEqualTo(stored);
    }
}
