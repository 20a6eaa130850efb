package dev.countersign.console.policy;

import dev.countersign.console.page.IdList;
import dev.countersign.console.page.TypedFields;
import dev.countersign.core.Labelled;
import dev.countersign.core.ProblemException;
import dev.countersign.core.Sizes;
import dev.countersign.core.Text;
import dev.countersign.core.json.Json;
import dev.countersign.core.policy.AddressRanges;
import dev.countersign.core.policy.ExemptRoute;
import dev.countersign.core.policy.Mode;
import dev.countersign.core.policy.NonceHome;
import dev.countersign.core.policy.Policy;
import dev.countersign.core.policy.Rule;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.policy.SignedPath;
import dev.countersign.ejb.policy.PolicySpec;
import jakarta.faces.context.FacesContext;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Copies a policy into the fields of {@code cs:policyFields}, and back. */
final class PolicyForm {
    private PolicyForm() {}

    /** What the form for a new policy starts from. */
    static Policy blank(String name) {
        return Policy.builder(name, SchemeName.RFC9421).build();
    }

    /** A proposal travels from one dialog to the next in a hidden field. */
    static void propose(TypedFields form, PolicySpec proposed) {
        form.set("proposal", Json.LENIENT.text(proposed));
    }

    static PolicySpec proposal(TypedFields form) {
        return Json.STRICT.read(form.text("proposal"), PolicySpec.class);
    }

    static void fill(TypedFields form, Policy policy) {
        form.set("mode", policy.mode());
        form.set("schemes", policy.schemes());
        form.set("keyring", policy.keyring());
        form.set("callers", IdList.format(policy.callers()));
        form.set("nobody", Set.of().equals(policy.callers()));
        form.set("window", policy.window());
        form.set("bodyLimit", Sizes.format(policy.bodyLimit()));
        form.setLines("exempt", policy.exempt().stream().map(PolicyForm::line).toList());
        form.set("logSuccesses", policy.logSuccesses());
        form.setLines("authorities", policy.authorities());
        form.set("upstream", policy.upstream());
        form.set("signedPath", policy.signedPath());
        form.set("forwardEnvelope", policy.forwardEnvelope());
        form.set("allowUnverifiedBody", policy.allowUnverifiedBody());
        form.values()
                .put(
                        "rules",
                        policy.rules() == null
                                ? null
                                : policy.rules().stream().map(RuleFields::of).toList());
        form.set("nothing", List.of().equals(policy.rules()));
        form.set("nonces", policy.nonces());
        form.set("upstreamTimeout", policy.upstreamTimeout());
        form.set("requireOwnKey", policy.requireOwnKey());
        form.set("allowMethodOverride", policy.allowMethodOverride());
    }

    static PolicySpec read(TypedFields form) {
        List<String> callers = form.ids("callers");
        List<Rule> rules = RuleFields.read(
                FacesContext.getCurrentInstance().getExternalContext().getRequestParameterValuesMap());
        String bodyLimit = form.optional("bodyLimit");
        return new PolicySpec(
                null,
                form.choice("mode", Mode.class),
                form.list("schemes").stream()
                        .map(label -> Labelled.parse(SchemeName.class, "schemes", label))
                        .toList(),
                form.optional("keyring"),
                callers.isEmpty() && !form.flag("nobody") ? null : Set.copyOf(callers),
                form.duration("window"),
                bodyLimit == null ? null : Sizes.parse("bodyLimit", bodyLimit),
                form.list("exempt").stream().map(PolicyForm::route).toList(),
                form.flag("logSuccesses"),
                form.ids("authorities"),
                upstream(form.text("upstream")),
                form.duration("upstreamTimeout"),
                form.choice("signedPath", SignedPath.class),
                form.flag("forwardEnvelope"),
                form.flag("allowUnverifiedBody"),
                form.choice("nonces", NonceHome.class),
                form.flag("requireOwnKey"),
                form.flag("allowMethodOverride"),
                rules.isEmpty() && !form.flag("nothing") ? null : rules,
                form.number("revision"),
                form.flag("force"),
                null,
                null);
    }

    static String line(ExemptRoute route) {
        return route.method() + " " + route.path() + " " + (route.sources().isEmpty() ? "nobody" : route.sources());
    }

    private static ExemptRoute route(String line) {
        String[] words = line.split("\\s+", 3);
        String sources = words.length < 3 ? "loopback" : words[2];
        try {
            return new ExemptRoute(
                    words[0],
                    words.length < 2 ? "" : words[1],
                    AddressRanges.parse(sources.equals("nobody") ? "" : sources));
        } catch (ProblemException e) {
            throw ProblemException.invalid("exempt", Text.quote(line) + ": " + e.getMessage());
        }
    }

    private static @Nullable URI upstream(String text) {
        try {
            return text.isEmpty() ? null : new URI(text);
        } catch (URISyntaxException e) {
            throw ProblemException.invalid(
                    "upstream", "The upstream is not an address. Write it like http://127.0.0.1:9000.");
        }
    }
}
