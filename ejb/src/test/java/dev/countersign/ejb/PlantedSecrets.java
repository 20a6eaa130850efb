package dev.countersign.ejb;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Secrets that a test knows, and a search for them. It looks for a piece of each, so that a clipped copy is found too. */
public final class PlantedSecrets {
    private static final int PIECE = 12;

    private final Map<String, String> forms = new LinkedHashMap<>();

    public String plant(String name, String secret) {
        plant(name, secret.getBytes(UTF_8));
        return secret;
    }

    public byte[] plant(String name, byte[] secret) {
        int start = (secret.length - PIECE) / 2;
        byte[] piece = Arrays.copyOfRange(secret, start, start + PIECE);
        String raw = new String(piece, ISO_8859_1);
        forms.put(name + " as it is", raw);
        forms.put(name + " in UTF-16", new String(raw.getBytes(UTF_16LE), 0, 2 * PIECE - 1, ISO_8859_1));
        forms.put(name + " percent-encoded", URLEncoder.encode(raw, ISO_8859_1));
        forms.put(name + " in hex", HexFormat.of().formatHex(piece));
        forms.put(name + " in capital hex", HexFormat.of().withUpperCase().formatHex(piece));
        forms.put(name + " as an array", Arrays.toString(piece).replaceAll("[\\[\\]]", ""));
        // What base64 makes of a byte depends on its place among three.
        for (int shift = 0; shift < 3; shift++) {
            byte[] groups = Arrays.copyOfRange(piece, shift, shift + PIECE - 3);
            forms.put(name + " in base64, shift " + shift, Base64.getEncoder().encodeToString(groups));
            forms.put(
                    name + " in base64url, shift " + shift,
                    Base64.getUrlEncoder().encodeToString(groups));
        }
        return secret;
    }

    /** Each secret and form that is in the text, by name. */
    public List<String> foundIn(String text) {
        return forms.entrySet().stream()
                .filter(form -> text.contains(form.getValue()))
                .map(Map.Entry::getKey)
                .toList();
    }

    /** The bytes, one for each character, of the files under a folder whose paths in it match. */
    public static String contents(Path folder, String pattern) throws IOException {
        List<String> contents = new ArrayList<>();
        try (Stream<Path> files = Files.walk(folder)) {
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                if (folder.relativize(file).toString().matches(pattern)) {
                    contents.add(Files.readString(file, ISO_8859_1));
                }
            }
        }
        return String.join("\n", contents);
    }
}
