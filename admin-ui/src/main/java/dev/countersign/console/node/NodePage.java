package dev.countersign.console.node;

import dev.countersign.console.page.ConsolePage;
import dev.countersign.console.page.Lazy;
import dev.countersign.core.traffic.CallEdge;
import dev.countersign.ejb.fleet.grant.FormerHolder;
import dev.countersign.ejb.fleet.grant.FormerHolderService;
import dev.countersign.ejb.fleet.node.NodeService;
import dev.countersign.ejb.fleet.node.NodeView;
import dev.countersign.ejb.operations.rejection.RejectionFilter;
import dev.countersign.ejb.operations.rejection.RejectionListing;
import dev.countersign.ejb.operations.rejection.RejectionView;
import dev.countersign.ejb.platform.database.Page;
import dev.countersign.ejb.platform.database.PageRequest;
import dev.countersign.ejb.platform.listing.ListingRequest;
import dev.countersign.ejb.policy.CallService;
import jakarta.enterprise.context.RequestScoped;
import jakarta.inject.Inject;
import jakarta.inject.Named;
import java.util.List;

/** The page of one node. */
@Named
@RequestScoped
public class NodePage extends ConsolePage {
    @Inject
    FormerHolderService formerHolders;

    @Inject
    NodeService nodes;

    @Inject
    RejectionListing rejections;

    @Inject
    NodeActions actions;

    @Inject
    CallService calls;

    private final Lazy<Page<FormerHolder>> former = new Lazy<>(this::readFormer);
    private final Lazy<List<CallEdge>> services = new Lazy<>(this::readServices);
    private final Lazy<NodeView> node = new Lazy<>(this::read);

    public NodeView node() {
        return node.get();
    }

    public List<RejectionView> rejections() {
        return rejections
                .page(actor(), new RejectionFilter(null, null, id(), null, null), null, ListingRequest.first(5))
                .items();
    }

    /** What it calls, the busiest first. */
    public List<CallEdge> services() {
        return services.get();
    }

    public Page<FormerHolder> former() {
        return former.get();
    }

    @Override
    protected void fill(String dialogName) {
        actions.fill(dialogName);
        if (dialogName.equals("edit")) {
            NodeForm.fill(form, node());
        } else if (dialogName.equals("delete")) {
            form.set("revision", node().revision());
        }
    }

    public void save() {
        dialog.attempt("Saved " + id() + ".", () -> nodes.put(actor(), id(), NodeForm.read(form)));
    }

    public void delete() {
        dialog.leaveAfter("Deleted " + id() + ".", "nodes.xhtml", () -> {
            form.requireUnchanged(id(), node().revision());
            nodes.delete(actor(), id());
        });
    }

    private NodeView read() {
        return nodes.get(actor(), id());
    }

    private List<CallEdge> readServices() {
        return calls.edges(actor(), null, id(), null);
    }

    private String id() {
        return query.text("id");
    }

    private Page<FormerHolder> readFormer() {
        return formerHolders.list(actor(), null, id(), new PageRequest(20, ""));
    }
}
