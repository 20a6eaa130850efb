package dev.countersign.proxy;

import dev.countersign.client.Heartbeats;
import dev.countersign.client.NodeClient;
import dev.countersign.client.NodeSettings;
import dev.countersign.client.SignerChoice;
import dev.countersign.core.Durations;
import dev.countersign.core.ProblemException;
import dev.countersign.core.Settings;
import dev.countersign.core.Text;
import dev.countersign.core.policy.AddressRanges;
import dev.countersign.core.policy.Policy;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.rejection.VerdictRecorder;
import dev.countersign.core.scheme.RequestSigner;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.core.verify.Verifier;
import dev.countersign.guard.Protection;
import dev.countersign.guard.service.ServiceProtection;
import java.net.URI;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A node that works from the folder that it joined into, and keeps that folder current with heartbeats. */
public final class JoinedNode implements ProxyNode {
    private final NodeClient client;
    private final SchemeName scheme;
    private final Supplier<RequestSigner> signers;
    private final boolean signs;
    private final @Nullable String policy;
    private final @Nullable ServiceProtection service;
    private final @Nullable Heartbeats heartbeats;

    /**
     * Starts the node's heartbeats.
     *
     * @param properties gives a service's settings, such as {@code countersign.nonce.quota}, or null
     */
    public JoinedNode(
            ProxySettings settings,
            Path folder,
            Duration interval,
            SignerChoice choice,
            Function<String, @Nullable String> properties) {
        client = NodeClient.open(folder);
        scheme = choice.scheme();
        signers = new CachedValue<>(choice.signer(client)::current);
        signs = !settings.signing().isEmpty();
        policy = settings.verifying() == null ? null : settings.verifying().policy();
        Map<String, String> given = Map.of(
                "countersign.dir", folder.toString(), "countersign.heartbeat.interval", Durations.format(interval));
        Function<String, @Nullable String> all =
                name -> given.containsKey(name) ? given.get(name) : properties.apply(name);
        service = !settings.verifies()
                ? null
                : ServiceProtection.open(all, policy == null ? Set.of() : Set.of(policy), Clock.systemUTC());
        heartbeats = service == null
                ? new NodeSettings(new Settings(all)).heartbeats(client).start()
                : null;
    }

    @Override
    public Protection protection() {
        ServiceProtection real = Objects.requireNonNull(service);
        return new RecentTrust(real, new CachedValue<>(real::trust));
    }

    @Override
    public RequestSigner signer() {
        return signers.get();
    }

    @Override
    public SchemeName signingScheme() {
        return scheme;
    }

    @Override
    public Optional<String> whyNotReady() {
        try {
            client.state().standing().requireAdmitted(client.id());
            if (!signs && client.replicaId().isPresent()) {
                // Throws once the replica has lapsed.
                client.ownKeySigner().current();
            }
            if (signs) {
                signer().sign("POST", URI.create("http://localhost/"), new byte[0]);
            }
            return service == null ? Optional.empty() : whyNotVerifying(service);
        } catch (ProblemException e) {
            return Optional.of(e.getMessage());
        }
    }

    private Optional<String> whyNotVerifying(ServiceProtection verifying) {
        TrustSnapshot trust = verifying.trust().orElse(null);
        if (trust == null) {
            return Optional.of("The server has not confirmed this node's trust since " + confirmedAt()
                    + ". Check that it can be reached.");
        }
        if (policy != null && trust.policy(policy).isEmpty()) {
            return Optional.of("Node " + Text.quote(client.id()) + " does not verify policy " + Text.quote(policy)
                    + ". Ask an administrator to add it to the policies that the node verifies.");
        }
        return verifying.ready()
                ? Optional.empty()
                : Optional.of("For a few seconds after the start, any request could be a replay.");
    }

    @Override
    public List<String> stalled() {
        if (service != null) {
            return service.stalled();
        }
        return heartbeats != null && heartbeats.isStalled() ? List.of("Heartbeats") : List.of();
    }

    @Override
    public Instant confirmedAt() {
        return client.state().confirmedAt();
    }

    @Override
    public void close() {
        if (service != null) {
            service.close();
        }
        if (heartbeats != null) {
            heartbeats.close();
        }
    }

    private record RecentTrust(Protection real, Supplier<Optional<TrustSnapshot>> recent) implements Protection {
        @Override
        public Optional<TrustSnapshot> trust() {
            return recent.get();
        }

        @Override
        public Verifier verifier() {
            return real.verifier();
        }

        @Override
        public Verifier verifier(Policy policy) {
            return real.verifier(policy);
        }

        @Override
        public VerdictRecorder recorder() {
            return real.recorder();
        }

        @Override
        public AddressRanges trustedProxies() {
            return real.trustedProxies();
        }
    }
}
