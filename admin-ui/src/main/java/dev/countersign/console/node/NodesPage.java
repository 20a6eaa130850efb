package dev.countersign.console.node;

import dev.countersign.console.page.Choices;
import dev.countersign.console.page.ConsolePage;
import dev.countersign.console.page.PagedRows;
import dev.countersign.core.node.NodeStatus;
import dev.countersign.ejb.fleet.node.NodeCondition;
import dev.countersign.ejb.fleet.node.NodeListing;
import dev.countersign.ejb.fleet.node.NodeService;
import dev.countersign.ejb.fleet.node.NodeView;
import dev.countersign.ejb.platform.listing.ListingPage;
import dev.countersign.ejb.platform.listing.ListingRequest;
import jakarta.enterprise.context.RequestScoped;
import jakarta.inject.Inject;
import jakarta.inject.Named;
import java.util.List;

/** The page that lists nodes. */
@Named
@RequestScoped
public class NodesPage extends ConsolePage {
    @Inject
    NodeListing tables;

    @Inject
    NodeService nodes;

    @Inject
    NodeActions actions;

    private final PagedRows<NodeView> rows = new PagedRows<>(this::read);

    public PagedRows<NodeView> rows() {
        return rows;
    }

    public List<String> statuses() {
        return Choices.of(NodeStatus.values());
    }

    public List<String> conditions() {
        return Choices.of(NodeCondition.values());
    }

    @Override
    protected void fill(String dialogName) {
        actions.fill(dialogName);
        form.set("allowlist", true);
    }

    public void add() {
        String id = form.text("id");
        dialog.create("node", id, () -> nodes.put(actor(), id, NodeForm.read(form), form.flag("allowlist")));
    }

    private ListingPage<NodeView> read(ListingRequest request) {
        return tables.nodes(
                actor(),
                query.text("search"),
                query.choice("status", NodeStatus.class),
                query.choice("condition", NodeCondition.class),
                request);
    }
}
