package dev.countersign.core.policy;

import dev.countersign.core.Names;
import java.net.URI;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * What protects one service. Make one with {@link #builder}.
 *
 * @param keyring serves {@code envelope} and {@code join-token}
 * @param callers who may call; when absent, any allowlisted node
 * @param window how far from the clock a request may be dated; when absent, each scheme's default
 * @param authorities the hosts that an {@code rfc9421} request may be made for; when empty, any
 * @param forwardEnvelope the gateway passes on the envelope instead of its payload
 * @param allowUnverifiedBody forward-auth accepts an {@code rfc9421} request whose body it cannot see
 */
public record Policy(
        String name,
        Mode mode,
        List<SchemeName> schemes,
        @Nullable String keyring,
        @Nullable Set<String> callers,
        @Nullable Duration window,
        int bodyLimit,
        List<ExemptRoute> exempt,
        boolean logSuccesses,
        List<String> authorities,
        @Nullable URI upstream,
        SignedPath signedPath,
        boolean forwardEnvelope,
        boolean allowUnverifiedBody,
        NonceHome nonces) {
    static final int DEFAULT_BODY_LIMIT = 1 << 20;
    public static final int MAX_BODY_LIMIT = 64 << 20;
    public static final Duration MAX_WINDOW = Duration.ofHours(1);

    public Policy {
        Names.name("policy", name);
        schemes = schemes.stream().distinct().sorted().toList();
        callers = callers == null ? null : Collections.unmodifiableSet(new TreeSet<>(callers));
        exempt = List.copyOf(exempt);
        authorities =
                authorities.stream().map(text -> text.toLowerCase(Locale.ROOT)).toList();
        PolicyChecks.schemes(schemes, keyring);
        PolicyChecks.callers(callers, schemes);
        PolicyChecks.limits(window, bodyLimit);
        PolicyChecks.authorities(authorities);
        PolicyChecks.upstream(upstream);
    }

    /** A builder that starts from {@code enforce} and every default. */
    public static PolicyBuilder builder(String name, SchemeName... schemes) {
        return new PolicyBuilder(name).schemes(List.of(schemes));
    }

    public PolicyBuilder toBuilder() {
        return new PolicyBuilder(name)
                .mode(mode)
                .schemes(schemes)
                .keyring(keyring)
                .callers(callers)
                .window(window)
                .bodyLimit(bodyLimit)
                .exempt(exempt)
                .logSuccesses(logSuccesses)
                .authorities(authorities)
                .upstream(upstream)
                .signedPath(signedPath)
                .forwardEnvelope(forwardEnvelope)
                .allowUnverifiedBody(allowUnverifiedBody)
                .nonces(nonces);
    }

    /** How old a request may be. */
    public Duration behind(SchemeName scheme) {
        return window == null ? scheme.defaultBehind() : window;
    }

    /** How far ahead of the clock a request may be dated. */
    public Duration ahead(SchemeName scheme) {
        return window == null ? scheme.defaultAhead() : window;
    }

    public boolean admits(String node) {
        return callers == null || callers.contains(node);
    }
}
