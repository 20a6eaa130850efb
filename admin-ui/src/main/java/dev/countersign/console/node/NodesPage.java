package dev.countersign.console.node;

import dev.countersign.console.page.Choices;
import dev.countersign.console.page.ConsolePage;
import dev.countersign.console.page.Rows;
import dev.countersign.core.node.NodeStatus;
import dev.countersign.ejb.browse.TablePage;
import dev.countersign.ejb.browse.TableRequest;
import dev.countersign.ejb.node.Allowlist;
import dev.countersign.ejb.node.NodeCondition;
import dev.countersign.ejb.node.NodeTables;
import dev.countersign.ejb.node.NodeView;
import dev.countersign.ejb.node.Nodes;
import jakarta.enterprise.context.RequestScoped;
import jakarta.inject.Inject;
import jakarta.inject.Named;
import java.util.List;

/** The list of nodes. */
@Named
@RequestScoped
public class NodesPage extends ConsolePage {
    @Inject
    NodeTables tables;

    @Inject
    Nodes nodes;

    @Inject
    Allowlist allowlist;

    @Inject
    NodeActions actions;

    private final Rows<NodeView> rows = new Rows<>(this::read);

    public Rows<NodeView> rows() {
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
        dialog.create("node", id, () -> {
            nodes.put(actor(), id, NodeForm.read(form));
            if (form.flag("allowlist")) {
                allowlist.add(actor(), id);
            }
        });
    }

    private TablePage<NodeView> read(TableRequest request) {
        return tables.nodes(
                actor(),
                query.text("search"),
                query.choice("status", NodeStatus.class),
                query.choice("condition", NodeCondition.class),
                request);
    }
}
