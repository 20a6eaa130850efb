package dev.countersign.web.openapi;

import com.fasterxml.jackson.databind.BeanDescription;
import com.fasterxml.jackson.databind.JavaType;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.introspect.AnnotatedMember;
import com.fasterxml.jackson.databind.introspect.BeanPropertyDefinition;
import java.lang.reflect.Method;
import java.lang.reflect.Type;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * JSON Schemas of our types, from what Jackson itself finds in them. The MicroProfile scanners differ by server, and
 * know neither our labels nor our lengths of time.
 */
final class ApiSchemas {
    private static final Map<String, Object> TEXT = Map.of("type", "string");
    private static final Map<Class<?>, Map<String, Object>> SIMPLE = Map.of(
            String.class, TEXT,
            URI.class, Map.of("type", "string", "format", "uri"),
            UUID.class, Map.of("type", "string", "format", "uuid"),
            Instant.class, Map.of("type", "string", "format", "date-time"),
            Duration.class,
                    Map.of("type", "string", "pattern", "^[0-9]{1,9} ?(ms|s|m|h|d)?$", "examples", List.of("30s")),
            byte[].class, Map.of("type", "string", "contentEncoding", "base64"),
            Object.class, Map.of(),
            JsonNode.class, Map.of());
    private static final Map<String, String> PRIMITIVES =
            Map.of("boolean", "boolean", "int", "integer", "integer", "integer", "long", "integer", "double", "number");

    private final ObjectMapper mapper = new ObjectMapper();
    private final Map<JavaType, String> names = new HashMap<>();
    private final Map<String, Object> components = new TreeMap<>();

    Map<String, Object> of(Type type) {
        return of(mapper.constructType(type));
    }

    /** The records that the schemas so far refer to, by name. */
    Map<String, Object> components() {
        return components;
    }

    private Map<String, Object> of(JavaType type) {
        Class<?> raw = type.getRawClass();
        if (SIMPLE.containsKey(raw)) {
            return SIMPLE.get(raw);
        }
        String primitive = PRIMITIVES.get(raw.getSimpleName().toLowerCase(Locale.ROOT));
        if (primitive != null) {
            return Map.of("type", primitive);
        }
        if (raw.isEnum()) {
            return Map.of("type", "string", "enum", List.of(raw.getEnumConstants()));
        }
        if (type.isContainerType()) {
            Map<String, Object> content = of(type.getContentType());
            return type.isMapLikeType()
                    ? Map.of("type", "object", "additionalProperties", content)
                    : Map.of("type", "array", "items", content);
        }
        BeanDescription bean = mapper.getSerializationConfig().introspect(type);
        AnnotatedMember value = bean.findJsonValueAccessor();
        return value == null ? Map.of("$ref", "#/components/schemas/" + define(type, bean)) : of(value.getType());
    }

    private String define(JavaType type, BeanDescription bean) {
        if (names.containsKey(type)) {
            return names.get(type);
        }
        String name = name(type);
        while (names.containsValue(name)) {
            name += "_";
        }
        names.put(type, name);
        Map<String, Object> properties = new LinkedHashMap<>();
        List<String> required = new ArrayList<>();
        for (BeanPropertyDefinition property : bean.findProperties()) {
            Map<String, Object> schema = of(property.getPrimaryType());
            boolean nullable = property.getAccessor().getMember() instanceof Method getter
                    && getter.getAnnotatedReturnType().isAnnotationPresent(Nullable.class);
            properties.put(
                    property.getName(), nullable ? Map.of("anyOf", List.of(schema, Map.of("type", "null"))) : schema);
            // A number or a flag that a request leaves out is zero or false.
            if (!nullable && !property.getPrimaryType().isPrimitive()) {
                required.add(property.getName());
            }
        }
        components.put(name, Map.of("type", "object", "properties", properties, "required", required));
        return name;
    }

    private static String name(JavaType type) {
        return type.getRawClass().getSimpleName()
                + type.getBindings().getTypeParameters().stream()
                        .map(item -> "Of" + name(item))
                        .collect(Collectors.joining());
    }
}
