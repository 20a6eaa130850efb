package dev.countersign.ejb.fleet.ticket;

import dev.countersign.core.ProblemException;
import dev.countersign.core.Text;
import dev.countersign.core.join.IssuedTicket;
import dev.countersign.core.join.Ticket;
import dev.countersign.core.join.TicketState;
import dev.countersign.core.join.TicketTerms;
import dev.countersign.core.json.FieldChange;
import dev.countersign.core.seal.SiteIdentity;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.ejb.peer.SiteMapCache;
import dev.countersign.ejb.platform.database.Database;
import dev.countersign.ejb.platform.database.Page;
import dev.countersign.ejb.platform.database.PageRequest;
import dev.countersign.ejb.platform.database.TimeCursor;
import dev.countersign.ejb.platform.listing.ListingPage;
import dev.countersign.ejb.platform.listing.ListingQuery;
import dev.countersign.ejb.platform.listing.ListingRequest;
import dev.countersign.ejb.platform.site.SiteKeyStore;
import dev.countersign.ejb.security.access.Actor;
import dev.countersign.ejb.security.access.RequiresRole;
import dev.countersign.ejb.security.access.Role;
import dev.countersign.ejb.security.access.RoleCheck;
import dev.countersign.ejb.security.access.Scoped;
import dev.countersign.ejb.trust.TrustStore;
import jakarta.ejb.Stateless;
import jakarta.ejb.TransactionManagement;
import jakarta.ejb.TransactionManagementType;
import jakarta.inject.Inject;
import jakarta.interceptor.Interceptors;
import jakarta.persistence.EntityManager;
import java.time.Clock;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;

/** Administers tickets. */
@Stateless
@TransactionManagement(TransactionManagementType.BEAN)
@Interceptors(RoleCheck.class)
public class TicketService {
    @Inject
    TrustStore store;

    @Inject
    Database database;

    @Inject
    SiteKeyStore site;

    @Inject
    TicketStore shared;

    @Inject
    SiteMapCache sites;

    @Inject
    Clock clock;

    /** For administrators only, because a ticket can fetch secrets, replace a node's keys and lift a revocation. */
    @RequiresRole(value = Role.ADMIN, scoped = Scoped.BY_CHANGES)
    public TicketView create(Actor actor, TicketSpec spec) {
        SiteIdentity identity = site.keys().identity();
        // A trust edit, so that a ticket is ordered either before a revocation, which voids it, or after it.
        return store.edit(actor, edit -> {
            IssuedTicket issued = spec.issue(actor, edit.now());
            TicketTerms terms = issued.terms();
            edit.scopeRules()
                    .ifPresent(rules -> rules.admit(TrustChange.put(terms.nodeIn(edit.trust())), edit.trust()));
            terms.requireKnown(edit.trust());
            sites.requireNoPeerOfNewNode(edit, "node", terms.node());
            Ticket ticket = Ticket.issue(terms.node(), identity);
            shared.issue(edit, issued, ticket);
            edit.audit(
                    "ticket.create",
                    terms.node(),
                    "ticket " + issued.id() + ", keyrings " + terms.allKeyrings() + ", role "
                            + Objects.toString(terms.role(), "unchanged") + ", verifies " + terms.verifies()
                            + ", until "
                            + issued.expires(),
                    FieldChange.between(null, TicketView.of(issued, edit.now(), null)));
            return TicketView.of(issued, edit.now(), ticket.expose());
        });
    }

    /** Newest first. */
    @RequiresRole(Role.VIEWER)
    public Page<TicketView> list(Actor actor, PageRequest page) {
        TimeCursor after = TimeCursor.of(page);
        return database.read(em -> page.of(
                        em.createQuery(
                                        "from TicketRow where created <= :time and (created < :time or id < :id) order by created desc, id desc",
                                        TicketRow.class)
                                .setParameter("time", after.time())
                                .setParameter("id", after.id()),
                        row -> new TimeCursor(
                                        row.ticket().created(), row.ticket().id())
                                .toString())
                .map(this::view));
    }

    @RequiresRole(Role.VIEWER)
    public TicketView get(Actor actor, String id) {
        return database.read(em -> view(require(em, id)));
    }

    @RequiresRole(value = Role.OPERATOR, scoped = Scoped.BY_CHANGES)
    public void makeVoid(Actor actor, String id) {
        store.change(actor, edit -> {
            TicketRow row = require(edit.em(), id);
            IssuedTicket ticket = row.ticket();
            edit.scopeRules()
                    .ifPresent(rules -> rules.requireName(ticket.terms().node()));
            if (ticket.state(edit.now()) == TicketState.USED) {
                throw ProblemException.conflict("The ticket was already used. To undo that, revoke node "
                        + Text.quote(ticket.terms().node()) + ".");
            }
            shared.makeVoid(edit, row);
            edit.audit(
                    "ticket.void",
                    ticket.terms().node(),
                    "ticket " + ticket.id(),
                    FieldChange.between(
                            Map.of("state", ticket.state(edit.now())),
                            Map.of("state", row.ticket().state(edit.now()))));
        });
    }

    /** For the console, which sorts and pages by position. */
    @RequiresRole(Role.VIEWER)
    public ListingPage<TicketView> page(Actor actor, String search, ListingRequest request) {
        return database.read(em -> new ListingQuery<>(TicketRow.class)
                .search(search, "r.node")
                .column("node", "r.node", "r.id")
                .column("created", "r.created", "r.id")
                .column("expires", "r.expires", "r.id")
                .usually("created", true)
                .page(em, request)
                .map(row -> TicketView.of(row.ticket(), clock.instant(), null)));
    }

    private TicketView view(TicketRow row) {
        return TicketView.of(row.ticket(), clock.instant(), null);
    }

    private static TicketRow require(EntityManager em, String id) {
        // The error leaves the id out, as it may be a ticket's text given by mistake.
        return Optional.of(id)
                .filter(text -> text.matches("\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}"))
                .map(text -> em.find(TicketRow.class, UUID.fromString(text)))
                .orElseThrow(() -> new ProblemException(
                        ProblemException.Kind.NOT_FOUND,
                        "There is no ticket with this id. List the tickets to find it."));
    }
}
