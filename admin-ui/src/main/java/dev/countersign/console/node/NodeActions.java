package dev.countersign.console.node;

import dev.countersign.console.page.ConsolePage;
import dev.countersign.console.page.Lazy;
import dev.countersign.core.ProblemException;
import dev.countersign.core.node.Node;
import dev.countersign.core.traffic.CallEdge;
import dev.countersign.core.trust.Suspension;
import dev.countersign.ejb.fleet.grant.FormerHolderService;
import dev.countersign.ejb.fleet.node.AllowlistService;
import dev.countersign.ejb.fleet.node.NodeService;
import dev.countersign.ejb.fleet.node.SuspensionService;
import dev.countersign.ejb.operations.NameCatalog;
import dev.countersign.ejb.policy.CallService;
import jakarta.enterprise.context.RequestScoped;
import jakarta.inject.Inject;
import jakarta.inject.Named;
import java.util.List;

/** The dialog actions on one node, such as approving it, shared by several pages. */
@Named
@RequestScoped
public class NodeActions extends ConsolePage {
    @Inject
    NodeService nodes;

    @Inject
    AllowlistService allowlist;

    @Inject
    SuspensionService suspensions;

    @Inject
    NameCatalog catalog;

    @Inject
    CallService calls;

    @Inject
    FormerHolderService formerHolders;

    private final Lazy<List<String>> servicesCalled = new Lazy<>(this::readServicesCalled);
    private final Lazy<List<String>> keyringsKnown = new Lazy<>(this::readKeyringsKnown);

    @Override
    protected void fill(String dialogName) {
        if (dialogName.equals("approve")) {
            form.set("fingerprint", nodes.get(actor(), id()).fingerprint());
        } else if (dialogName.equals("resume")) {
            form.set("since", suspendedSince());
        } else if (dialogName.equals("ticket")) {
            form.set("node", id());
            if (catalog.hasNode(actor(), id())) {
                Node node = catalog.ticketBasis(actor(), id());
                form.set("keyring", node.keyring());
                form.set("keyrings", node.otherKeyrings());
                form.set("verifies", node.verifies());
                form.set("ephemeral", nodes.get(actor(), id()).ephemeral());
            } else {
                form.set("keyring", catalog.defaultKeyring(actor()).orElse(null));
            }
        }
    }

    public List<String> servicesCalled() {
        return servicesCalled.get();
    }

    public List<String> keyringsKnown() {
        return keyringsKnown.get();
    }

    /** Whether workloads may join as this node, in which case it needs no agent. */
    public boolean joinsByRule(String node) {
        return catalog.joinsByRule(actor(), node);
    }

    /** Whether the administrator must type the fingerprint of the node that the open dialog approves. */
    public boolean needsFingerprint() {
        return dialog.name().equals("approve") && nodes.needsFingerprint(actor(), id());
    }

    /** Only with the key that was shown, or for an unbound join the one that was typed. */
    public void approve() {
        dialog.attempt(
                "Approved " + id() + ".",
                () -> nodes.approve(
                        actor(), id(), form.optional(needsFingerprint() ? "typedFingerprint" : "fingerprint")));
    }

    public void revoke() {
        dialog.attempt("Revoked " + id() + ".", () -> nodes.revoke(actor(), id()));
    }

    public void suspend() {
        dialog.attempt(
                "Suspended " + id() + ".",
                () -> suspensions.suspend(actor(), id(), form.text("reason"), form.duration("for")));
    }

    /** Only the suspension that was shown. */
    public void resume() {
        dialog.attempt("Resumed " + id() + ".", () -> {
            if (!form.text("since").equals(suspendedSince())) {
                throw ProblemException.conflict(
                        "Its suspension has changed since you opened this dialog. Close it, and look again.");
            }
            suspensions.resume(actor(), id());
        });
    }

    private String suspendedSince() {
        Suspension suspension = nodes.get(actor(), id()).suspension();
        return suspension == null ? "" : suspension.since().toString();
    }

    public void allow() {
        dialog.attempt("Put " + id() + " on the allowlist.", () -> allowlist.add(actor(), id()));
    }

    public void disallow() {
        dialog.attempt("Took " + id() + " off the allowlist.", () -> allowlist.remove(actor(), id()));
    }

    private List<String> readKeyringsKnown() {
        return formerHolders.keyringsKnownTo(actor(), id());
    }

    private List<String> readServicesCalled() {
        return calls.edges(actor(), null, id(), null).stream()
                .map(CallEdge::policy)
                .toList();
    }

    private String id() {
        return dialog.subject();
    }
}
