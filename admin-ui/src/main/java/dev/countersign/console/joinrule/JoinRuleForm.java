package dev.countersign.console.joinrule;

import dev.countersign.console.page.DialogForm;
import dev.countersign.core.ProblemException;
import dev.countersign.core.joinrule.ClaimValues;
import dev.countersign.core.json.Json;
import dev.countersign.ejb.fleet.joinrule.JoinRuleSpec;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;

/** Converts between a join rule and the fields of its dialogs. */
final class JoinRuleForm {
    private record KeySet(List<Object> keys) {}

    private JoinRuleForm() {}

    static void fill(DialogForm form, JoinRuleSpec rule) {
        Map<String, Object> jwks = rule.jwks();
        form.set("issuer", rule.issuer());
        form.set("audience", rule.audience());
        form.set("node", rule.node());
        form.set("lifetime", rule.lifetime());
        form.setLines(
                "claims",
                Objects.requireNonNull(rule.claims()).entrySet().stream()
                        .flatMap(claim ->
                                claim.getValue().patterns().stream().map(value -> claim.getKey() + "=" + value))
                        .toList());
        form.set("jwks", jwks == null ? null : Json.LENIENT.text(jwks));
        form.set("discoveryUrl", rule.discoveryUrl());
        form.set("ca", rule.ca());
        form.set("revision", rule.revision());
    }

    /** The typed claims are added to the preset's, and an empty node is {@code usualNode}. */
    static JoinRuleSpec read(DialogForm form, Map<String, ClaimValues> presetClaims, String usualNode) {
        Map<String, ClaimValues> claims = new TreeMap<>(presetClaims);
        claims.putAll(ClaimValues.parse(form.list("claims")));
        return new JoinRuleSpec(
                null,
                form.optional("issuer"),
                form.optional("audience"),
                form.optional("jwks") == null ? null : keys(form.text("jwks")),
                form.optional("discoveryUrl"),
                form.optional("ca"),
                claims,
                Objects.requireNonNullElse(form.optional("node"), usualNode),
                form.duration("lifetime"),
                form.flag("removeBearerToken") ? "" : form.secret("bearerToken"),
                null,
                null,
                form.number("revision"),
                null);
    }

    private static Map<String, Object> keys(String json) {
        try {
            return Map.of(
                    "keys",
                    Objects.requireNonNullElse(
                            Json.LENIENT.read(json, KeySet.class).keys(), List.of()));
        } catch (ProblemException e) {
            throw ProblemException.invalid(
                    "jwks", "The keys are not a JWK Set. Paste the JSON that the issuer's jwks_uri serves.");
        }
    }
}
