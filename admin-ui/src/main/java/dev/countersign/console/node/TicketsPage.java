package dev.countersign.console.node;

import dev.countersign.console.page.ConsolePage;
import dev.countersign.console.page.PagedRows;
import dev.countersign.console.page.ServerUrl;
import dev.countersign.core.ProblemException;
import dev.countersign.core.Text;
import dev.countersign.core.join.JoinCommandLine;
import dev.countersign.core.node.Node;
import dev.countersign.ejb.fleet.ticket.TicketService;
import dev.countersign.ejb.fleet.ticket.TicketSpec;
import dev.countersign.ejb.fleet.ticket.TicketView;
import dev.countersign.ejb.operations.NameCatalog;
import jakarta.enterprise.context.RequestScoped;
import jakarta.inject.Inject;
import jakarta.inject.Named;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The page that lists tickets, and the dialog that creates one from any page. */
@Named
@RequestScoped
public class TicketsPage extends ConsolePage {
    @Inject
    TicketService tickets;

    @Inject
    ServerUrl server;

    @Inject
    NodeActions actions;

    @Inject
    NameCatalog catalog;

    private final PagedRows<TicketView> rows =
            new PagedRows<>(wanted -> tickets.page(actor(), query.text("search"), wanted));
    private @Nullable TicketView issued;

    public PagedRows<TicketView> rows() {
        return rows;
    }

    public TicketView chosen() {
        return tickets.get(actor(), dialog.subject());
    }

    /** Known only in the request that made it. */
    public @Nullable TicketView issued() {
        return issued;
    }

    public String joinCommand() {
        return issued == null
                ? ""
                : JoinCommandLine.of(server.text(), Objects.requireNonNull(issued.ticket()), issued.node());
    }

    @Override
    protected void fill(String dialogName) {
        actions.fill(dialogName);
    }

    public void create() {
        dialog.attempt(() -> {
            issued = tickets.create(actor(), spec());
            dialog.next("issued");
        });
    }

    public void makeVoid() {
        dialog.attempt("The ticket is void.", () -> tickets.makeVoid(actor(), dialog.subject()));
    }

    /** The node gets exactly what the form shows. */
    private TicketSpec spec() {
        boolean signs = !form.text("keyring").isEmpty();
        List<String> held = Stream.concat(form.list("keyring").stream(), form.list("keyrings").stream())
                .toList();
        String id = form.text("node");
        if (!id.equals(dialog.subject()) && catalog.hasNode(actor(), id)) {
            requireNoLoss(catalog.ticketBasis(actor(), id), held);
        }
        return new TicketSpec(
                id,
                signs ? held : null,
                form.optional("role"),
                form.list("verifies"),
                form.duration("lifetime"),
                signs ? null : held,
                true,
                form.duration("ephemeral"));
    }

    /** The form was not filled in from this node, so nobody has chosen to take anything away from it. */
    private void requireNoLoss(Node node, List<String> held) {
        if (!held.containsAll(node.otherKeyrings())
                || !form.list("verifies").containsAll(node.verifies())
                || !Objects.equals(node.keyring(), form.optional("keyring"))) {
            throw ProblemException.invalid(
                    "node",
                    "Node " + Text.quote(node.id()) + " exists, and this ticket would change its keyrings or what it"
                            + " verifies. Open its page, where New ticket starts from what it has now.");
        }
    }
}
