package dev.countersign.ejb.operations.configfile;

import dev.countersign.core.Names;
import dev.countersign.core.ProblemException;
import dev.countersign.core.Text;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The entries of a request's files, read but not yet compared with trust. */
final class ConfigFiles {

    private static final int MAX_FILES = 2000;

    /** One entry of a {@link Section}: the API's input, and where it was written. */
    record Entry(Record spec, YamlValue source) {}

    private final Map<Section, NavigableMap<String, Entry>> sections = new EnumMap<>(Section.class);
    private final NavigableMap<String, YamlValue> allowlist = new TreeMap<>();
    private final Problems problems = new Problems();
    private final YamlValue start;
    private @Nullable String emptyFile;
    private int entries;

    /** Refuses files that have a mistake. */
    ConfigFiles(@Nullable Map<String, String> files) {
        if (files == null || files.isEmpty() || files.size() > MAX_FILES) {
            throw ProblemException.invalid(
                    "files", "Send 1 to " + MAX_FILES + " files, as {\"files\": {\"site.yaml\": \"TEXT\"}}.");
        }
        if (files.values().stream().mapToLong(String::length).sum() > ConfigRequest.MAX_CHARACTERS) {
            throw new ProblemException(
                    ProblemException.Kind.TOO_LARGE,
                    "files",
                    "The files may have " + ConfigRequest.MAX_CHARACTERS + " characters in all.",
                    Map.of());
        }
        NavigableMap<String, String> byName = new TreeMap<>(files);
        start = new YamlValue(shown(byName.firstKey()), 1, null, null, null, false);
        YamlReader reader = new YamlReader();
        byName.forEach((name, text) -> {
            int before = entries;
            try {
                reader.read(shown(name), text).forEach(this::addDocument);
            } catch (FileProblem.LocatedException e) {
                problems.add(e.problem());
            }
            if (entries == before && emptyFile == null) {
                emptyFile = shown(name);
            }
        });
        problems.requireNone();
    }

    /** By name. */
    NavigableMap<String, Entry> entries(Section section) {
        return sections.computeIfAbsent(section, unused -> new TreeMap<>());
    }

    NavigableMap<String, YamlValue> allowlist() {
        return allowlist;
    }

    /** The name of a file that has no entry. */
    Optional<String> emptyFile() {
        return Optional.ofNullable(emptyFile);
    }

    /** The place for a problem that belongs to no line. */
    YamlValue start() {
        return start;
    }

    private void addDocument(YamlValue document) {
        Map<String, YamlValue> members = document.members();
        if (members == null && !document.isNull()) {
            throw document.problem("The file must be a map with some of these keys: " + keys() + ".")
                    .thrown();
        }
        Objects.requireNonNullElse(members, Map.<String, YamlValue>of()).forEach((key, value) -> {
            Optional<Section> section = Stream.of(Section.values())
                    .filter(known -> known.key().equals(key))
                    .findFirst();
            if (section.isPresent()) {
                addSection(section.get(), value);
            } else if (key.equals(Section.ALLOWLIST)) {
                addAllowlist(value);
            } else if (!key.equals("$schema")) {
                problems.add(value.problem(Text.quote(key) + " is not a known key. Use: " + keys() + "."));
            }
        });
    }

    private void addSection(Section section, YamlValue map) {
        if (map.members() != null) {
            map.members()
                    .forEach((name, value) -> problems.check(value, section.key() + "/" + name, () -> {
                        entries++;
                        Entry earlier = entries(section).put(name, new Entry(section.read(value), value));
                        if (earlier != null) {
                            throw ProblemException.invalid(
                                    "",
                                    "It is also in " + earlier.source().file() + " on line "
                                            + earlier.source().line() + ". Keep one of the two.");
                        }
                    }));
        } else if (!map.isNull()) {
            problems.add(map.problem(Text.quote(section.key()) + " must be a map by name, such as {orders: {}}."));
        }
    }

    private void addAllowlist(YamlValue list) {
        if (list.items() == null && !list.isNull()) {
            problems.add(list.problem("'allowlist' must be a list of node ids, such as [billing, shop]."));
        }
        for (YamlValue item : Objects.requireNonNullElse(list.items(), List.<YamlValue>of())) {
            entries++;
            problems.check(
                    item,
                    Section.ALLOWLIST,
                    () -> allowlist.putIfAbsent(Names.nodeId("", Objects.toString(item.scalar(), "")), item));
        }
    }

    private static String shown(String name) {
        return Text.escape(name.replace('\\', '/'), 255);
    }

    private static String keys() {
        return Stream.of(Section.values()).map(Section::key).collect(Collectors.joining(", ")) + ", "
                + Section.ALLOWLIST;
    }
}
