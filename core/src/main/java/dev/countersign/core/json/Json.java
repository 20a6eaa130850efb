package dev.countersign.core.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonSetter;
import com.fasterxml.jackson.annotation.Nulls;
import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.type.TypeReference;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializationFeature;
import com.fasterxml.jackson.databind.module.SimpleModule;
import com.fasterxml.jackson.databind.ser.std.ToStringSerializer;
import dev.countersign.core.ProblemException;
import dev.countersign.core.secret.Secret;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;

/** Reads and writes records as JSON. Absent and null are the same, and a repeated member is an error. */
public final class Json {
    public static final int MAX_DEPTH = 32;

    /** For messages between programs: ignores members that a later release added. */
    public static final Json LENIENT = new Json(mapper(factory(), false));

    /** For what a person typed: a misspelt member is an error. */
    public static final Json STRICT = new Json(mapper(factory(), false)
            .setDefaultSetterInfo(JsonSetter.Value.forContentNulls(Nulls.FAIL))
            .enable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES));

    /** As {@link #LENIENT}, but writes secrets, which the others refuse. Only for content that is then sealed or kept private. */
    public static final Json EXPOSING_SECRETS = new Json(mapper(factory(), true));

    private static final TypeReference<LinkedHashMap<String, Object>> MEMBERS = new TypeReference<>() {};
    private static final ObjectMapper HIDING_SECRETS = mapper(factory(), false)
            .registerModule(new SimpleModule().addSerializer(Secret.class, ToStringSerializer.instance));

    private final ObjectMapper mapper;
    private final boolean refusesMissing;

    private Json(ObjectMapper mapper) {
        this(mapper, false);
    }

    private Json(ObjectMapper mapper, boolean refusesMissing) {
        this.mapper = mapper;
        this.refusesMissing = refusesMissing;
    }

    /** As {@link #EXPOSING_SECRETS}, in another format such as CBOR, and only nullable members may be absent. */
    public static Json exposingSecrets(JsonFactory format) {
        return new Json(mapper(format, true), true);
    }

    /** The members of a record or a map, as plain maps, lists and scalars. A secret becomes a fixed text. */
    public static Map<String, Object> members(Object value) {
        return HIDING_SECRETS.convertValue(value, MEMBERS);
    }

    /** Reads a value, or throws a {@link ProblemException} that names the field at fault. */
    public <T> T read(byte[] bytes, Class<T> type) {
        try {
            T value = mapper.readValue(bytes, type);
            if (value == null) {
                throw ProblemException.invalid("body", "Send a JSON object, not null.");
            }
            if (refusesMissing) {
                MissingMembers.refuse("body", value);
            }
            return value;
        } catch (IOException e) {
            throw JsonProblems.explain(e);
        }
    }

    public <T> T read(String text, Class<T> type) {
        return read(text.getBytes(UTF_8), type);
    }

    public byte[] bytes(Object value) {
        try {
            return mapper.writeValueAsBytes(value);
        } catch (JsonProcessingException e) {
            throw new IllegalArgumentException(
                    "Cannot write a " + value.getClass().getName(), e);
        }
    }

    public String text(Object value) {
        return new String(bytes(value), UTF_8);
    }

    private static JsonFactory factory() {
        return new JsonFactory();
    }

    private static ObjectMapper mapper(JsonFactory format, boolean exposeSecrets) {
        format.setStreamReadConstraints(
                StreamReadConstraints.builder().maxNestingDepth(MAX_DEPTH).build());
        return new ObjectMapper(format)
                .registerModule(new ValueTypes(exposeSecrets))
                .setDefaultPropertyInclusion(JsonInclude.Include.NON_NULL)
                .enable(JsonParser.Feature.STRICT_DUPLICATE_DETECTION)
                .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
                .enable(DeserializationFeature.FAIL_ON_NUMBERS_FOR_ENUMS)
                .disable(DeserializationFeature.ACCEPT_FLOAT_AS_INT)
                .disable(SerializationFeature.FAIL_ON_EMPTY_BEANS)
                .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES);
    }
}
