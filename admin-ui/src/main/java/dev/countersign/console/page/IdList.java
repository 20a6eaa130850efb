package dev.countersign.console.page;

import dev.countersign.core.ProblemException;
import dev.countersign.core.Text;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Ids as people type them: on lines, or between commas or semicolons. A node's id may itself contain those or a space,
 * and is then written in double quotation marks, as in CSV.
 */
public final class IdList {
    private static final Pattern ITEM = Pattern.compile("\"((?:[^\"\\v]++|\"\")*+)\"|[^,;\\h\\v][^,;\\v]*");
    private static final Pattern PLAIN = Pattern.compile("[^,;\"\\h]+");

    private IdList() {}

    public static List<String> parse(String field, String text) {
        List<String> ids = new ArrayList<>();
        Matcher item = ITEM.matcher(Text.clean(text));
        while (item.find()) {
            String id = item.group().strip();
            if (item.group(1) != null) {
                ids.add(item.group(1).replace("\"\"", "\""));
            } else if (PLAIN.matcher(id).matches()) {
                ids.add(id);
            } else {
                throw ProblemException.invalid(
                        field,
                        "Is " + Text.quote(id) + " one entry or several? Put commas between several, or write one as "
                                + quoted(Text.escape(id, 80)) + ".");
            }
        }
        return ids;
    }

    public static String format(@Nullable Collection<String> ids) {
        return ids == null
                ? ""
                : ids.stream()
                        .map(id -> PLAIN.matcher(id).matches() ? id : quoted(id))
                        .collect(Collectors.joining("\n"));
    }

    private static String quoted(String id) {
        return '"' + id.replace("\"", "\"\"") + '"';
    }
}
