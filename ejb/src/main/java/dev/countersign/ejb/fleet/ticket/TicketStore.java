package dev.countersign.ejb.fleet.ticket;

import dev.countersign.core.ProblemException;
import dev.countersign.core.Text;
import dev.countersign.core.gossip.VersionVector;
import dev.countersign.core.join.IssuedTicket;
import dev.countersign.core.join.Ticket;
import dev.countersign.core.join.TicketState;
import dev.countersign.core.node.NodeKey;
import dev.countersign.core.quorum.Proposal;
import dev.countersign.core.quorum.SiteMode;
import dev.countersign.ejb.peer.SiteSettings;
import dev.countersign.ejb.platform.site.Site;
import dev.countersign.ejb.trust.ReplicatedRecords;
import dev.countersign.ejb.trust.TrustEdit;
import dev.countersign.ejb.trust.TrustMergedEvent;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Inject;
import java.util.logging.Logger;

/** Issues, voids and uses tickets, and replicates those changes to the other sites. */
@ApplicationScoped
public class TicketStore {
    /** An issued ticket as other sites get it. It may lift only the revocations that its issuer knew of. */
    private record Issue(IssuedTicket ticket, String issuer, String seal, VersionVector known) {}

    private record Voiding(TicketState state) {}

    private record Use(String hash, NodeKey key) {}

    private static final Logger LOG = Logger.getLogger(TicketStore.class.getName());
    private static final String ISSUED = "ticket/";
    /** The first release does not read this prefix. It would redeem the ticket without regard to its later terms. */
    private static final String ISSUED_RESTRICTED = "ticket-restricted/";

    private static final String VOIDED = "ticket-void/";
    private static final String USED = "ticket-use/";

    @Inject
    TicketProofKeys proofKeys;

    @Inject
    SiteSettings settings;

    @Inject
    Site site;

    /** Marks a ticket as used, unless it is reserved for another key or was sealed under another wrapping key. */
    public void use(TrustEdit edit, TicketRow row, NodeKey key) {
        if (row.ticket().usedBy() != null) {
            return;
        }
        if (!row.keepFor(key)) {
            throw refusal("The ticket was already used at another site, and serves only once.");
        }
        if (proofKeys.open(edit.em(), row).isEmpty()) {
            throw refusal("The ticket was sealed under another wrapping key than this site has.");
        }
        row.useBy(key);
        spread(edit, USED + row.hash() + "/" + site.id(), row, new Use(row.hash(), key));
    }

    void issue(TrustEdit edit, IssuedTicket issued, Ticket ticket) {
        String seal = proofKeys.seal(edit.em(), ticket);
        Proposal proposal = Proposal.ticket(ticket.node(), edit.trustState());
        TicketRow row = new TicketRow(issued, ticket.hash(), null, seal, proposal.known());
        edit.em().persist(row);
        if (settings.mode() == SiteMode.STRICT) {
            edit.propose(proposal);
        }
        String prefix = issued.terms().suitsFirstRelease(edit.trust()) ? ISSUED : ISSUED_RESTRICTED;
        spread(edit, prefix + row.hash(), row, new Issue(issued, site.id(), seal, proposal.known()));
    }

    void makeVoid(TrustEdit edit, TicketRow row) {
        row.makeVoid();
        spread(edit, VOIDED + row.hash(), row, new Voiding(TicketState.VOID));
    }

    void follow(@Observes TrustMergedEvent merged) {
        if (!settings.mode().includes(SiteMode.EVENTUAL)) {
            return;
        }
        TrustEdit edit = merged.edit();
        merged.under(ISSUED, Issue.class).forEach((hash, issue) -> take(edit, hash, issue));
        merged.under(ISSUED_RESTRICTED, Issue.class).forEach((hash, issue) -> take(edit, hash, issue));
        merged.under(VOIDED, Voiding.class)
                .keySet()
                .forEach(hash -> TicketRow.find(edit.em(), hash).ifPresent(TicketRow::makeVoid));
        merged.under(USED, Use.class)
                .values()
                .forEach(
                        use -> TicketRow.find(edit.em(), use.hash()).ifPresent(row -> recordUse(edit, row, use.key())));
    }

    private void take(TrustEdit edit, String hash, Issue issue) {
        if (TicketRow.find(edit.em(), hash).isEmpty()) {
            TicketRow row = new TicketRow(issue.ticket(), hash, issue.issuer(), issue.seal(), issue.known());
            row.voidIfRevoked(edit);
            proofKeys.voidIfOutdated(edit.em(), row);
            edit.em().persist(row);
        }
    }

    private static void recordUse(TrustEdit edit, TicketRow row, NodeKey key) {
        IssuedTicket ticket = row.ticket();
        if (ticket.usedBy() == null) {
            row.useBy(key);
        } else if (!key.equals(ticket.usedBy())) {
            row.markUsedTwice();
            String detail = "ticket " + ticket.id() + " was used by the keys " + ticket.usedBy() + " and " + key;
            edit.audit("ticket.double-use", ticket.terms().node(), detail);
            LOG.warning(
                    "Node " + Text.quote(ticket.terms().node()) + ": " + detail + ". Unless you know why, revoke it.");
        }
    }

    private void spread(TrustEdit edit, String id, TicketRow row, Record body) {
        if (settings.mode().includes(SiteMode.EVENTUAL)) {
            ReplicatedRecords.write(edit, id, 0, row.ticket().expires().plus(TicketCleanupJob.KEPT), body);
        }
    }

    static ProblemException refusal(String why) {
        return ProblemException.forbidden(why + " Ask for a new one: countersign ticket create.");
    }
}
