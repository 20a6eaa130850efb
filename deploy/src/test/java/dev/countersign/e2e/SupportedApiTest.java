package dev.countersign.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaModifier;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Holds the libraries to the section "Supported API" of docs/client.md. */
class SupportedApiTest {
    private static final Pattern CLASS_NAME = Pattern.compile("`([A-Z]\\w+)`");

    private static List<String> supported;
    private static List<String> exceptions;

    @BeforeAll
    static void readTheSection() throws IOException {
        String page = Files.readString(Path.of(System.getProperty("countersign.root"), "docs", "client.md"));
        String section = page.split("## Supported API")[1].split("\n## ")[0];
        int endOfTable = section.lastIndexOf('|');
        supported = names(section.substring(0, endOfTable));
        exceptions = names(section.substring(endOfTable));
    }

    @Test
    void eachSupportedNameIsOnePublicClass() {
        assertThat(supportedClasses().filter(JavaClass::isTopLevelClass).map(JavaClass::getSimpleName))
                .containsExactlyInAnyOrderElementsOf(supported);
    }

    @Test
    void supportedClassesExposeNoOthersButThoseThatThePageNames() {
        Stream<String> unsupported = supportedClasses()
                .flatMap(SupportedApiTest::exposedBy)
                .filter(SupportedApiTest::isInALibrary)
                .map(SupportedApiTest::outermostName)
                .filter(name -> !supported.contains(name))
                .distinct();

        assertThat(unsupported).containsExactlyInAnyOrderElementsOf(exceptions);
    }

    private static List<String> names(String text) {
        return CLASS_NAME.matcher(text).results().map(found -> found.group(1)).toList();
    }

    private static Stream<JavaClass> supportedClasses() {
        return ArchitectureTest.PRODUCT.stream()
                .filter(type -> type.getModifiers().contains(JavaModifier.PUBLIC))
                .filter(type -> isInALibrary(type) && supported.contains(outermostName(type)));
    }

    private static Stream<JavaClass> exposedBy(JavaClass type) {
        return Stream.concat(
                type.getAllClassesSelfIsAssignableTo().stream(),
                type.getMembers().stream()
                        .filter(member -> member.getModifiers().contains(JavaModifier.PUBLIC))
                        .flatMap(member -> member.getAllInvolvedRawTypes().stream()));
    }

    private static boolean isInALibrary(JavaClass type) {
        return type.getName().matches("dev\\.countersign\\.(core|client|filter)\\..*");
    }

    private static String outermostName(JavaClass type) {
        return type.getEnclosingClass().map(SupportedApiTest::outermostName).orElse(type.getSimpleName());
    }
}
