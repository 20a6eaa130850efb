package dev.countersign.console.node;

import dev.countersign.console.page.ConsolePage;
import dev.countersign.console.page.Rows;
import dev.countersign.ejb.browse.TablePage;
import dev.countersign.ejb.browse.TableRequest;
import dev.countersign.ejb.node.Allowlist;
import dev.countersign.ejb.node.NodeTables;
import jakarta.enterprise.context.RequestScoped;
import jakarta.inject.Inject;
import jakarta.inject.Named;

/** The allowlist. */
@Named
@RequestScoped
public class AllowlistPage extends ConsolePage {
    @Inject
    NodeTables tables;

    @Inject
    Allowlist allowlist;

    private final Rows<NodeTables.AllowedId> rows = new Rows<>(this::read);

    public Rows<NodeTables.AllowedId> rows() {
        return rows;
    }

    public void add() {
        String id = form.text("id");
        dialog.attempt("Put " + id + " on the allowlist.", () -> allowlist.add(actor(), id));
    }

    private TablePage<NodeTables.AllowedId> read(TableRequest request) {
        return tables.allowlist(actor(), query.text("search"), request);
    }
}
