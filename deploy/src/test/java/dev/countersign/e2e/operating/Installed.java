package dev.countersign.e2e.operating;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.core.Prerequisites;
import dev.countersign.e2e.Server;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;

/** The distribution, unpacked into a path with spaces. */
record Installed(Path root) {
    static Installed in(Path folder) throws IOException, InterruptedException {
        Path archive = Server.ROOT.resolve("deploy/target/countersign-distribution.tar");
        if (Files.notExists(archive)) {
            Prerequisites.missing("the distribution, which mvn verify builds, and mvn -Pdist package");
        }
        Path root = Files.createDirectories(folder.resolve("Program Files/counter sign"));
        run(root, Map.of(), Prerequisites.program("tar"), "-xf", archive, "--strip-components=1");
        return new Installed(root);
    }

    Server server(String name) {
        return new Server(name).via(root.resolve("bin/countersign-server"));
    }

    /** Gives what the program printed, and fails the test unless it succeeded. */
    static String run(Path folder, Map<String, String> variables, Object... words)
            throws IOException, InterruptedException {
        ProcessBuilder program = new ProcessBuilder(
                        Stream.of(words).map(Object::toString).toList())
                .directory(folder.toFile())
                .redirectErrorStream(true);
        program.environment().keySet().removeIf(name -> name.startsWith("COUNTERSIGN_"));
        program.environment().put("JAVA_HOME", System.getProperty("java.home"));
        program.environment().putAll(variables);
        Process process = program.start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        assertThat(process.waitFor()).as(output).isZero();
        return output;
    }
}
