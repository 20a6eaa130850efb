package dev.countersign.ejb.fleet.joinrule;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.core.Digests;
import dev.countersign.core.ProblemException;
import dev.countersign.core.Settings;
import dev.countersign.core.Text;
import dev.countersign.core.joinrule.JoinRule;
import dev.countersign.core.joinrule.RuleChecks;
import dev.countersign.core.secret.Secret;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.ejb.platform.database.Database;
import dev.countersign.ejb.platform.site.SiteSecrets;
import dev.countersign.ejb.platform.site.StartedEvent;
import dev.countersign.ejb.trust.TrustChangeEvent;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Inject;
import jakarta.persistence.EntityManager;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * The bearer tokens for discovery. One that came with a rule is stored encrypted, at this site only, and is bound to the
 * rule's address and CA. A file is named in the server's settings and never in a rule, which could send it anywhere.
 */
@ApplicationScoped
class BearerTokens {
    private static final String SETTING = "ISSUER_TOKEN_FILES";
    private static final Pattern TOKEN = Pattern.compile("[!-~]{1,16384}");

    private volatile Map<String, Path> files = Map.of();

    @Inject
    Settings settings;

    @Inject
    SiteSecrets secrets;

    @Inject
    Database database;

    void load(@Observes StartedEvent started) {
        Map<String, Path> byOrigin = new HashMap<>();
        settings.each(SETTING, BearerTokens::originAndFile)
                .forEach(entry -> byOrigin.put(entry.getKey(), entry.getValue()));
        files = byOrigin;
    }

    /** Also for a change that came from another site. */
    void forgetWhenMoved(@Observes TrustChangeEvent event) {
        if (event.change() instanceof TrustChange.OfJoinRule change) {
            JoinRule rule = change.rule();
            event.before()
                    .joinRule(change.key())
                    .filter(old -> rule == null || !name(old).equals(name(rule)))
                    .ifPresent(old -> secrets.remove(event.edit().em(), name(old)));
        }
    }

    /** Stores the token, or removes it if it is empty. Returns whether that changed anything. */
    boolean set(EntityManager em, JoinRule rule, String text) {
        Optional<Secret> token =
                Optional.of(Text.clean(text)).filter(given -> !given.isEmpty()).map(BearerTokens::parse);
        if (token.isPresent() && rule.jwks() != null) {
            throw ProblemException.invalid(
                    "bearerToken", "A rule with jwks uses no discovery, and so no bearer token.");
        }
        if (token.equals(secrets.find(em, name(rule)))) {
            return false;
        }
        token.ifPresentOrElse(secret -> secrets.replace(em, name(rule), secret), () -> secrets.remove(em, name(rule)));
        return true;
    }

    boolean isStored(EntityManager em, JoinRule rule) {
        return secrets.find(em, name(rule)).isPresent();
    }

    /** A file is read at each call, since Kubernetes replaces it. */
    Optional<Secret> of(JoinRule rule) {
        return database.read(em -> secrets.find(em, name(rule)))
                .or(() -> Optional.ofNullable(files.get(Discovery.origin(RuleChecks.discoveryUrl(rule))))
                        .map(BearerTokens::read));
    }

    private static String name(JoinRule rule) {
        String address =
                rule.jwks() != null ? "" : RuleChecks.discoveryUrl(rule).toString();
        String binding = String.join("\n", rule.name(), address, Objects.toString(rule.ca(), ""));
        return "issuer/" + Digests.sha256Hex(binding.getBytes(UTF_8)).substring(0, 56);
    }

    private static Secret read(Path file) {
        try {
            return parse(Text.ofFile(Files.readAllBytes(file)));
        } catch (IOException e) {
            throw Settings.invalid(SETTING, "names a file that cannot be read. Check its path and permissions.");
        }
    }

    private static Secret parse(String token) {
        if (!TOKEN.matcher(token).matches()) {
            throw ProblemException.invalid(
                    "bearerToken", "A bearer token is one line of at most 16 KiB of ASCII, without spaces.");
        }
        return Secret.ofText(token);
    }

    private static Map.Entry<String, Path> originAndFile(String text) {
        String[] parts = text.split("=", 2);
        URI url = RuleChecks.parse(parts[0].strip())
                .filter(parsed -> parts.length == 2
                        && !parts[1].isBlank()
                        && parsed.getRawPath().length() <= 1)
                .orElseThrow(() -> new IllegalArgumentException("write each entry as https://HOST[:PORT]=FILE."));
        return Map.entry(Discovery.origin(url), Path.of(parts[1].strip()));
    }
}
