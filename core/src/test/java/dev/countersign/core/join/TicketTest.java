package dev.countersign.core.join;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.core.seal.SiteIdentity;
import dev.countersign.core.seal.SiteKeys;
import java.util.List;
import org.junit.jupiter.api.Test;

class TicketTest {
    private static final SiteIdentity SITE = SiteKeys.generate("site").identity();
    private static final Ticket TICKET = Ticket.issue("größe & co", SITE);

    @Test
    void aPastedTicketReadsLikeACleanOneAndIsSafeInAShell() {
        String text = TICKET.expose();

        assertThat(text).matches("cst1_[A-Za-z0-9_-]+");
        assertThat(Ticket.parse("\uFEFF " + text.substring(0, 40) + "\r\n" + text.substring(40) + "\n"))
                .isEqualTo(TICKET);
        assertThat(TICKET.siteFingerprint()).isEqualTo(SITE.fingerprint());
        assertThat(TICKET.toString()).doesNotContain(text.substring(50, 80));
    }

    @Test
    void everyWrongCharacterAndEveryCutIsNamedAsATypo() {
        String text = TICKET.expose();
        for (int i = 0; i < text.length(); i++) {
            String changed = text.substring(0, i) + (text.charAt(i) == 'A' ? 'B' : 'A') + text.substring(i + 1);
            for (String bad : List.of(changed, text.substring(0, i))) {
                assertThatThrownBy(() -> Ticket.parse(bad)).hasMessageContaining("mistyped or cut short");
            }
        }
    }
}
