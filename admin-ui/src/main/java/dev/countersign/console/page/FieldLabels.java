package dev.countersign.console.page;

import jakarta.enterprise.context.ApplicationScoped;
import jakarta.faces.component.UIComponent;
import jakarta.faces.context.FacesContext;
import jakarta.inject.Named;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Replaces the admin API's field names in a message, such as {@code bodyLimit}, with the labels that the forms have. */
@Named("labels")
@ApplicationScoped
public class FieldLabels {
    /** A word in camel case, or a short name of a join rule's field, that is not part of a quoted value or a path. */
    private static final Pattern NAME = Pattern.compile("(?<![\\w'/.-])(?:[a-z]+(?:[A-Z][a-z]+)+|jwks|ca)(?![\\w'/-])");

    /** A policy's fields are named in warnings and hints too, where no form is open. */
    private static final Map<String, String> POLICY = Map.ofEntries(
            Map.entry("window", "Time window"),
            Map.entry("bodyLimit", "Body limit"),
            Map.entry("exempt", "Exempt routes"),
            Map.entry("upstreamTimeout", "Time that the service may stay silent"),
            Map.entry("signedPath", "Path that the gateway's callers sign"),
            Map.entry("nonces", "Where nonces are claimed"),
            Map.entry("requireOwnKey", "Accept only a node's own key"),
            Map.entry("logSuccesses", "Log accepted requests"),
            Map.entry("forwardEnvelope", "The gateway passes on the envelope"),
            Map.entry("allowUnverifiedBody", "Forward-auth accepts an rfc9421 body that it cannot see"),
            Map.entry("allowMethodOverride", "Accept X-HTTP-Method-Override"));

    /** The label of a policy's field, in quotation marks. */
    public static String ofPolicy(String field) {
        return quoted(POLICY.getOrDefault(field, field.substring(0, 1).toUpperCase(Locale.ROOT) + field.substring(1)));
    }

    public String apply(String message) {
        return replace(message, POLICY::get);
    }

    /** Also replaces the names of the dialog's own fields. */
    static String inForm(String dialog, String message) {
        UIComponent form = dialog.isEmpty()
                ? null
                : FacesContext.getCurrentInstance().getViewRoot().findComponent(":" + dialog);
        return replace(message, name -> {
            UIComponent field = form == null ? null : form.findComponent(name);
            return field != null && field.getAttributes().get("label") instanceof String label
                    ? label
                    : POLICY.get(name);
        });
    }

    private static String replace(String message, Function<String, @Nullable String> labels) {
        return NAME.matcher(message).replaceAll(name -> {
            String label = labels.apply(name.group());
            return Matcher.quoteReplacement(label == null ? name.group() : quoted(label));
        });
    }

    private static String quoted(String label) {
        return "“" + label + "”";
    }
}
