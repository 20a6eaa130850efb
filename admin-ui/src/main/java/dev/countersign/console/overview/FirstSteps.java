package dev.countersign.console.overview;

import dev.countersign.console.page.ConsolePage;
import dev.countersign.console.page.Lazy;
import dev.countersign.core.join.ProxyCommandLines;
import dev.countersign.ejb.fleet.node.NodeListing;
import dev.countersign.ejb.operations.NameCatalog;
import dev.countersign.ejb.policy.CallService;
import jakarta.enterprise.context.RequestScoped;
import jakarta.inject.Inject;
import jakarta.inject.Named;
import java.util.Optional;

/** How far a new site has come towards its first verified request. */
@Named
@RequestScoped
public class FirstSteps extends ConsolePage {
    /** A larger site is past its first steps, even if it has no calls on record. */
    private static final int FEW_NODES = 10;

    @Inject
    NameCatalog catalog;

    @Inject
    NodeListing nodes;

    @Inject
    CallService calls;

    private final Lazy<Integer> nodeCount =
            new Lazy<>(() -> nodes.counts(actor()).total());
    private final Lazy<Optional<ProxyCommandLines>> commands = new Lazy<>(this::readCommands);

    /** Whether any step is left. */
    public boolean unfinished() {
        return !hasNode() || !hasPolicy() || commands().isPresent();
    }

    public boolean hasKeyring() {
        return !catalog.keyrings(actor()).isEmpty();
    }

    public boolean hasNode() {
        return nodeCount.get() > 0;
    }

    public boolean hasPolicy() {
        return !catalog.policies(actor()).isEmpty();
    }

    /** For the first policy that the proxy suits, until a call has been allowed. */
    public Optional<ProxyCommandLines> commands() {
        return commands.get();
    }

    private Optional<ProxyCommandLines> readCommands() {
        if (nodeCount.get() > FEW_NODES
                || calls.edges(actor(), null, null, null).stream().anyMatch(edge -> edge.allowed() > 0)) {
            return Optional.empty();
        }
        return catalog.policies(actor()).stream()
                .flatMap(policy -> catalog.proxyCommands(actor(), policy).stream())
                .findFirst();
    }
}
