package dev.countersign.ejb.peer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.core.ProblemException;
import org.junit.jupiter.api.Test;

class PeerSpecTest {
    @Test
    void anAddressFitsItsColumnWithTheSlashThatIsAdded() {
        String start = "https://east.example/";
        String longest = start + "a".repeat(1999 - start.length());

        assertThat(PeerSpec.address(longest).toString()).hasSize(2000);
        assertThatThrownBy(() -> PeerSpec.address(longest + "a"))
                .isInstanceOfSatisfying(
                        ProblemException.class,
                        e -> assertThat(e.kind().status()).isEqualTo(400));
    }
}
