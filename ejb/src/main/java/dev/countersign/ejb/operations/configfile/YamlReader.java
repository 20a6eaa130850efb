package dev.countersign.ejb.operations.configfile;

import dev.countersign.core.Text;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.api.lowlevel.Parse;
import org.snakeyaml.engine.v2.events.AliasEvent;
import org.snakeyaml.engine.v2.events.CollectionEndEvent;
import org.snakeyaml.engine.v2.events.CollectionStartEvent;
import org.snakeyaml.engine.v2.events.DocumentStartEvent;
import org.snakeyaml.engine.v2.events.Event;
import org.snakeyaml.engine.v2.events.MappingStartEvent;
import org.snakeyaml.engine.v2.events.NodeEvent;
import org.snakeyaml.engine.v2.events.ScalarEvent;
import org.snakeyaml.engine.v2.exceptions.Mark;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.ReaderException;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;

/**
 * Reads YAML 1.2, and so JSON too, into {@link YamlValue}s. It takes the library's events and not its trees, since the
 * library bounds neither their depth nor what aliases expand to. One reader's bounds hold for all its files together.
 */
final class YamlReader {

    static final int MAX_DEPTH = 16;
    static final int MAX_VALUES = 500_000;

    private static final String MERGE_KEY = "<<";
    private static final String TEXT_TAG = "tag:yaml.org,2002:str";
    private static final Set<String> NULLS = Set.of("", "~", "null", "Null", "NULL");
    /** Other numbers stay text, so that an id such as 007 or 1e3 keeps its spelling. */
    private static final Pattern WHOLE_NUMBER = Pattern.compile("0|-?[1-9]\\d{0,17}");

    /** An anchored value, and what each use of it costs. */
    private record Anchored(YamlValue value, int values, int characters, int height) {}

    private final Map<String, Anchored> anchors = new HashMap<>();
    private Iterator<Event> events = Collections.emptyIterator();
    private String file = "";
    private int values;
    private int characters;
    private int deepest;

    /** The file's documents. */
    List<YamlValue> read(String name, String text) {
        file = name;
        anchors.clear();
        // With a smaller buffer, the library takes quadratic time over a long scalar.
        LoadSettings settings = LoadSettings.builder()
                .setBufferSize(text.length() + 2)
                .setCodePointLimit(Integer.MAX_VALUE)
                .build();
        List<YamlValue> documents = new ArrayList<>();
        try {
            events = new Parse(settings).parseString(text).iterator();
            while (events.hasNext()) {
                if (events.next() instanceof DocumentStartEvent) {
                    documents.add(value(events.next(), 1));
                }
            }
        } catch (MarkedYamlEngineException e) {
            throw syntax(e);
        } catch (ReaderException e) {
            int line = 1
                    + (int) text.codePoints()
                            .limit(e.getPosition())
                            .filter(c -> c == '\n')
                            .count();
            throw refusal(
                    line,
                    "YAML does not allow the character U+%04X. Save the file as UTF-8 text."
                            .formatted(e.getCodePoint()));
        } catch (YamlEngineException | IllegalArgumentException e) {
            throw refusal(1, "This is not YAML 1.2 or JSON.");
        }
        return documents;
    }

    private YamlValue value(Event event, int depth) {
        int line = line(event.getStartMark());
        if (event instanceof AliasEvent alias) {
            Anchored target = anchors.get(alias.getAlias().getValue());
            if (target == null) {
                throw refusal(line, "This alias has no anchor before it. Put a value that starts with * in quotes.");
            }
            spend(line, target.values(), target.characters(), depth + target.height());
            return target.value();
        }
        int valuesBefore = values;
        int charactersBefore = characters;
        int deepestBefore = deepest;
        deepest = 0;
        spend(line, 1, 0, depth);
        YamlValue value;
        if (event instanceof ScalarEvent scalar) {
            value = scalar(scalar, line);
        } else {
            ((CollectionStartEvent) event).getTag().ifPresent(tag -> {
                throw tagged(line);
            });
            value = event instanceof MappingStartEvent ? map(line, depth) : list(line, depth);
        }
        ((NodeEvent) event)
                .getAnchor()
                .ifPresent(anchor -> anchors.put(
                        anchor.getValue(),
                        new Anchored(value, values - valuesBefore, characters - charactersBefore, deepest - depth)));
        deepest = Math.max(deepest, deepestBefore);
        return value;
    }

    private YamlValue list(int line, int depth) {
        List<YamlValue> items = new ArrayList<>();
        for (Event next = events.next(); !(next instanceof CollectionEndEvent); next = events.next()) {
            items.add(value(next, depth + 1));
        }
        return new YamlValue(file, line, null, items, null, false);
    }

    private YamlValue map(int line, int depth) {
        Map<String, YamlValue> members = new LinkedHashMap<>();
        YamlValue merged = null;
        for (Event next = events.next(); !(next instanceof CollectionEndEvent); next = events.next()) {
            int keyLine = line(next.getStartMark());
            if (!(next instanceof ScalarEvent key)) {
                throw refusal(keyLine, "A key must be plain text.");
            }
            value(key, depth);
            YamlValue value = value(events.next(), depth + 1).onLine(keyLine);
            YamlValue earlier;
            if (key.isPlain() && key.getValue().equals(MERGE_KEY)) {
                earlier = merged;
                merged = value;
            } else {
                earlier = members.put(key.getValue(), value);
            }
            if (earlier != null) {
                throw refusal(
                        keyLine,
                        Text.quote(key.getValue()) + " is also on line " + earlier.line() + ". Keep one of the two.");
            }
        }
        if (merged != null) {
            merge(merged, members);
        }
        return new YamlValue(file, line, members, null, null, false);
    }

    /** A map's own members come first, then those of the earlier merged map. */
    private void merge(YamlValue merged, Map<String, YamlValue> members) {
        for (YamlValue source : Objects.requireNonNullElse(merged.items(), List.of(merged))) {
            if (source.members() == null) {
                throw refusal(merged.line(), "<< takes a map, or a list of maps.");
            }
            source.members().forEach(members::putIfAbsent);
        }
    }

    private YamlValue scalar(ScalarEvent event, int line) {
        String text = event.getValue();
        spend(line, 0, text.length(), 0);
        if (event.getTag().filter(tag -> !tag.equals(TEXT_TAG)).isPresent()) {
            throw tagged(line);
        }
        if (text.contains("\uFFFD")) {
            throw refusal(line, "This line has a character that is not UTF-8. Save the file as UTF-8.");
        }
        if (event.isPlain() && text.contains(":\u00A0")) {
            throw refusal(
                    line,
                    "A colon is followed by a no-break space, as in text copied from a web page. Type a plain space.");
        }
        Object content = event.isPlain() && event.getTag().isEmpty() ? resolve(text) : text;
        return new YamlValue(file, line, null, null, content, content == null && text.isEmpty());
    }

    private static @Nullable Object resolve(String text) {
        if (NULLS.contains(text)) {
            return null;
        }
        if (text.equals("true") || text.equals("false")) {
            return Boolean.valueOf(text);
        }
        return WHOLE_NUMBER.matcher(text).matches() ? Long.valueOf(text) : text;
    }

    private void spend(int line, int moreValues, int moreCharacters, int depth) {
        values += moreValues;
        characters += moreCharacters;
        deepest = Math.max(deepest, depth);
        if (depth > MAX_DEPTH) {
            throw refusal(line, "Values may nest at most " + MAX_DEPTH + " deep.");
        }
        if (values > MAX_VALUES || characters > ConfigRequest.MAX_CHARACTERS) {
            throw refusal(
                    line,
                    "The files are too large. With their aliases expanded, they may have " + MAX_VALUES
                            + " keys and values, of " + ConfigRequest.MAX_CHARACTERS + " characters in all.");
        }
    }

    /** The library's own message is left out, since it quotes the line. */
    private RuntimeException syntax(MarkedYamlEngineException error) {
        int line = line(error.getProblemMark());
        int start = error.getContextMark().isPresent() ? line(error.getContextMark()) : line;
        // What follows the first sentence is advice on indentation, whatever the character.
        String problem = Objects.toString(error.getProblem(), "")
                .replaceFirst("\\. \\(Do not use.*", "")
                .replace("\\t(TAB)", "TAB");
        String advice =
                problem.contains("TAB") ? "Indent with spaces." : "Check indentation, colons, quotes and brackets.";
        return refusal(
                line,
                "This is not valid YAML: " + Text.escape(problem.replaceFirst("\\.$", ""), 120)
                        + (start == line ? "" : ", in what starts on line " + start) + ". " + advice);
    }

    private RuntimeException tagged(int line) {
        return refusal(line, "Tags are not supported. Put a value that starts with ! in quotes.");
    }

    private RuntimeException refusal(int line, String message) {
        return new FileProblem(file, line, message).thrown();
    }

    private static int line(Optional<Mark> mark) {
        return mark.map(Mark::getLine).orElse(0) + 1;
    }
}
