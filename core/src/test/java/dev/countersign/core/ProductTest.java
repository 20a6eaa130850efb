package dev.countersign.core;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

class ProductTest {
    @Test
    void theVersionIsThatOfTheBuild() throws IOException {
        String pom = Files.readString(Path.of(System.getProperty("countersign.root", ".."), "pom.xml"));

        assertThat(Product.VERSION).isEqualTo(pom.split("</?version>")[1]);
    }
}
