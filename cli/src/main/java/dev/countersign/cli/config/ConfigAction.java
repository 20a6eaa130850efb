package dev.countersign.cli.config;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.cli.admin.AdminAction;
import dev.countersign.cli.admin.JsonFields;
import dev.countersign.cli.admin.Route;
import dev.countersign.cli.shell.Exit;
import dev.countersign.core.ProblemException;
import dev.countersign.core.Text;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The base class of commands that send configuration files as they are. The server reads them. */
abstract class ConfigAction extends AdminAction {

    private static final int MAX_BYTES = 8 << 20;
    private static final Pattern EXTENSION = Pattern.compile("(?i).*\\.(ya?ml|json)");

    @Parameters(paramLabel = "FILE", description = "A YAML or JSON file, a folder of them, or - for standard input.")
    String file = "";

    @Option(names = "--prune", description = "Also delete what the files do not name, within the token's scope.")
    boolean prune;

    @Option(names = "--force", description = "Save a policy although an older verifier or site cannot enforce it.")
    boolean force;

    /** Prints the server's plan and returns it, or prints the files' mistakes and sets the exit code. */
    final Optional<JsonNode> send(Route route, @Nullable String planId) {
        JsonFields request = new JsonFields()
                .with("files", files())
                .with("prune", prune)
                .with("force", force)
                .with("plan", planId);
        try {
            JsonNode plan = admin().post(route, request);
            shell().result(plan, PlanText.of(plan));
            return Optional.of(plan);
        } catch (ProblemException e) {
            if (!(e.details().get("problems") instanceof JsonNode problems)) {
                throw e;
            }
            for (JsonNode problem : problems) {
                shell().note(problem.path("file").asText() + ":" + problem.path("line") + ": "
                        + problem.path("message").asText());
            }
            if (shell().wantsJson()) {
                shell().result(Map.of("problems", problems), "");
            }
            endWith(Exit.of(e.kind()));
            return Optional.empty();
        }
    }

    private Map<String, String> files() {
        List<String> names = new ArrayList<>();
        if (!file.equals("-") && new File(file).isDirectory()) {
            collect(Path.of(file), names);
            if (names.isEmpty()) {
                throw ProblemException.invalid(
                        "file", "The folder " + Text.quote(file) + " has no .yaml, .yml or .json file.");
            }
        } else {
            names.add(file);
        }
        Map<String, String> texts = new TreeMap<>();
        long size = 0;
        for (String name : names) {
            byte[] bytes = shell().read(name, MAX_BYTES);
            size += bytes.length;
            if (size > MAX_BYTES) {
                throw ProblemException.invalid(
                        "file", "The files have more than " + MAX_BYTES + " bytes. Check that it is the right folder.");
            }
            texts.put(name.equals("-") ? "(standard input)" : name, Text.decode(bytes));
        }
        return texts;
    }

    /** Skips hidden files and folders, such as {@code .github}, and the schema. Nothing else is skipped, since it would be pruned. */
    private static void collect(Path folder, List<String> names) {
        try (Stream<Path> entries = Files.list(folder)) {
            for (Path entry : entries.sorted().toList()) {
                String name = entry.getFileName().toString();
                if (name.startsWith(".") || name.endsWith(".schema.json")) {
                    continue;
                }
                if (Files.isDirectory(entry) && Files.isSymbolicLink(entry)) {
                    throw ProblemException.invalid(
                            "file", Text.quote(entry.toString()) + " is a link to a folder. Move its files here.");
                } else if (Files.isDirectory(entry)) {
                    collect(entry, names);
                } else if (EXTENSION.matcher(name).matches()) {
                    names.add(entry.toString());
                }
            }
        } catch (IOException | UncheckedIOException e) {
            throw ProblemException.invalid(
                    "file", "Cannot read the folder " + Text.quote(folder.toString()) + ". Check its mode.");
        }
    }
}
