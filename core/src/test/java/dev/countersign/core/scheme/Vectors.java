package dev.countersign.core.scheme;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.countersign.core.Prerequisites;
import java.io.IOException;
import java.io.UncheckedIOException;

/** The outside test vectors. */
public final class Vectors {
    private Vectors() {}

    public static JsonNode read(String name) {
        try {
            return new ObjectMapper()
                    .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
                    .readTree(Prerequisites.shared("vectors/" + name).toFile());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
