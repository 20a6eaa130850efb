package dev.countersign.console.node;

import dev.countersign.console.page.ConsolePage;
import dev.countersign.console.page.Lazy;
import dev.countersign.ejb.fleet.node.ReplicaService;
import dev.countersign.ejb.fleet.replica.ReplicaView;
import dev.countersign.ejb.platform.database.Page;
import dev.countersign.ejb.platform.database.PageRequest;
import jakarta.enterprise.context.RequestScoped;
import jakarta.inject.Inject;
import jakarta.inject.Named;

/** The replicas on a node's page, and the dialog that revokes one. */
@Named
@RequestScoped
public class NodeReplicas extends ConsolePage {
    private static final int SHOWN = 100;

    @Inject
    ReplicaService replicas;

    private final Lazy<Page<ReplicaView>> found = new Lazy<>(this::read);

    /** Includes those that have left, since their tokens are still valid. */
    public Page<ReplicaView> found() {
        return found.get();
    }

    public void revoke() {
        dialog.attempt("Revoked the replica.", () -> replicas.revoke(actor(), query.text("id"), dialog.subject()));
    }

    private Page<ReplicaView> read() {
        return replicas.list(actor(), query.text("id"), true, new PageRequest(SHOWN, ""));
    }
}
