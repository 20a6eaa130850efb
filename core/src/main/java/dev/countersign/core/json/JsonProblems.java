package dev.countersign.core.json;

import com.fasterxml.jackson.core.JsonParseException;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.exc.MismatchedInputException;
import com.fasterxml.jackson.databind.exc.UnrecognizedPropertyException;
import com.fasterxml.jackson.databind.exc.ValueInstantiationException;
import dev.countersign.core.Labelled;
import dev.countersign.core.ProblemException;
import dev.countersign.core.Text;
import java.io.IOException;
import java.util.Collection;
import java.util.stream.Collectors;

/** Rewords Jackson's errors. Its own messages quote the input, which may be a secret. */
final class JsonProblems {
    private JsonProblems() {}

    static ProblemException explain(IOException error) {
        if (!(error instanceof JsonMappingException mapping) || error.getCause() instanceof JsonParseException) {
            return notJson(error);
        }
        String field = field(mapping);
        if (error.getCause() instanceof ProblemException own) {
            String inner = own.field();
            boolean whole = mapping.getPath().isEmpty() && inner != null && !inner.isEmpty();
            return whole ? own : ProblemException.invalid(field, own.getMessage());
        }
        if (error instanceof UnrecognizedPropertyException unknown) {
            String known = unknown.getKnownPropertyIds().stream()
                    .map(String::valueOf)
                    .sorted()
                    .collect(Collectors.joining(", "));
            return ProblemException.invalid(
                    field,
                    Text.quote(field) + " is not a known field. "
                            + (known.isEmpty() ? "Send {}." : "Use: " + known + "."));
        }
        if (error instanceof MismatchedInputException mismatch && mismatch.getTargetType() != null) {
            return ProblemException.invalid(
                    field, Text.quote(field) + " must be " + describe(mismatch.getTargetType()) + ".");
        }
        String fault = error instanceof ValueInstantiationException
                ? " lacks a required value."
                : " has a value that does not fit.";
        return ProblemException.invalid(field, Text.quote(field) + fault);
    }

    private static ProblemException notJson(IOException error) {
        String where = error instanceof JsonProcessingException json && json.getLocation() != null
                ? " at line " + json.getLocation().getLineNr() + ", column "
                        + json.getLocation().getColumnNr()
                : "";
        return ProblemException.invalid(
                "body",
                "The body is not valid JSON" + where
                        + ". Check quotes and commas, name each field once, and nest at most " + Json.MAX_DEPTH
                        + " deep.");
    }

    private static String field(JsonMappingException error) {
        StringBuilder path = new StringBuilder();
        for (JsonMappingException.Reference step : error.getPath()) {
            if (step.getFieldName() == null) {
                path.append('[').append(step.getIndex()).append(']');
            } else {
                path.append(path.isEmpty() ? "" : ".").append(Text.escape(step.getFieldName(), 64));
            }
        }
        return path.isEmpty() ? "body" : path.toString();
    }

    private static String describe(Class<?> type) {
        if (type.isEnum() && Labelled.class.isAssignableFrom(type)) {
            return "one of: " + Labelled.labels(type);
        }
        if (Collection.class.isAssignableFrom(type)) {
            return "a list";
        }
        if (type == boolean.class || type == Boolean.class) {
            return "true or false";
        }
        if (type.isPrimitive() || Number.class.isAssignableFrom(type)) {
            return "a whole number";
        }
        return type.isRecord() ? "one JSON object" : "a string";
    }
}
