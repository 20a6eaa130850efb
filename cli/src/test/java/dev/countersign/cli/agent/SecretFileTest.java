package dev.countersign.cli.agent;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.core.keyring.Keyring;
import dev.countersign.core.secret.Secret;
import dev.countersign.core.secret.SecretEncoding;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SecretFileTest {
    private final Keyring staged = Keyring.create("ring", SecretEncoding.TEXT, Secret.ofText("one"), Instant.EPOCH)
            .stage(Secret.ofText("two"), Instant.EPOCH);

    @TempDir
    Path folder;

    @Test
    void aSignersFileHasThePrimaryAloneAndAVerifiersHasItFirst() throws IOException {
        for (SecretFile file :
                SecretFile.parse(List.of("ring=" + folder.resolve("all")), List.of("ring=" + folder.resolve("one")))) {
            file.write(staged.promote(2, Instant.EPOCH));
        }

        assertThat(Files.readString(folder.resolve("one"))).isEqualTo("two");
        assertThat(Files.readString(folder.resolve("all"))).isEqualTo("two\none\n");
    }

    @Test
    void aSecretWithALineBreakIsNotSplitIntoTwo() {
        SecretFile file = new SecretFile("ring", folder.resolve("all"), true);

        assertThatThrownBy(() -> file.write(staged.replaceAll(Secret.ofText("a\nb"), Instant.EPOCH)))
                .hasMessageContaining("line break");
        assertThat(file.path()).doesNotExist();
    }

    @Test
    void aFileThatCannotBeWrittenIsRefusedAtTheStart() {
        assertThatThrownBy(() -> SecretFile.parse(List.of(), List.of("ring=" + folder.resolve("no/such"))))
                .hasMessageContaining("Cannot write");
        assertThatThrownBy(() -> SecretFile.parse(List.of(), List.of("ring"))).hasMessageContaining("KEYRING=FILE");
    }

    @Test
    void aReloadThatHangsIsEnded() {
        assertThatThrownBy(new ReloadCommand("sleep 600", Duration.ofMillis(50))::run)
                .hasMessageContaining("did not end in 50ms");
    }
}
