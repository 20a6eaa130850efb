package dev.countersign.bench;

import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;

import dev.countersign.e2e.Server;
import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Starts the scripts in {@code bench/peers}, with their packages installed under {@code bench/target}. */
public final class NpmPeers {
    private static final Path SOURCE = Server.ROOT.resolve("bench/peers");
    private static final Path INSTALLED = Server.ROOT.resolve("bench/target/peers");

    private NpmPeers() {}

    public static Process start(String script, String... arguments) throws IOException, InterruptedException {
        install();
        Files.copy(SOURCE.resolve(script), INSTALLED.resolve(script), REPLACE_EXISTING);
        List<String> command = new ArrayList<>(List.of("node", script));
        command.addAll(List.of(arguments));
        ProcessBuilder node = new ProcessBuilder(command).directory(INSTALLED.toFile());
        node.environment().put("NODE_ENV", "production");
        return node.redirectError(Redirect.INHERIT).start();
    }

    private static void install() throws IOException, InterruptedException {
        Path wanted = SOURCE.resolve("package.json");
        Path list = Files.createDirectories(INSTALLED).resolve("package.json");
        if (Files.exists(list) && Files.mismatch(wanted, list) < 0) {
            return;
        }
        Files.copy(wanted, list, REPLACE_EXISTING);
        Process npm = new ProcessBuilder(
                        "npm",
                        "install",
                        "--silent",
                        "--no-package-lock",
                        "--no-audit",
                        "--no-fund",
                        "--ignore-scripts")
                .directory(INSTALLED.toFile())
                .inheritIO()
                .start();
        if (npm.waitFor() != 0) {
            Files.delete(list);
            throw new IOException("npm could not install the packages of " + wanted);
        }
    }
}
