package dev.countersign.console.site;

import dev.countersign.console.page.ConsolePage;
import dev.countersign.console.page.Lazy;
import dev.countersign.console.page.PagedRows;
import dev.countersign.core.ProblemException;
import dev.countersign.core.json.Json;
import dev.countersign.core.seal.SiteIdentity;
import dev.countersign.ejb.gossip.SiteService;
import dev.countersign.ejb.gossip.SitesView;
import dev.countersign.ejb.keyring.KeyringListing;
import dev.countersign.ejb.keyring.KeyringService;
import dev.countersign.ejb.keyring.KeyringSpec;
import dev.countersign.ejb.keyring.KeyringView;
import dev.countersign.ejb.operations.NameCatalog;
import dev.countersign.ejb.peer.KemInfo;
import dev.countersign.ejb.peer.PeerService;
import dev.countersign.ejb.peer.PeerSpec;
import dev.countersign.ejb.peer.PeerView;
import dev.countersign.ejb.peer.WrappingKeyService;
import dev.countersign.ejb.platform.listing.ListingPage;
import dev.countersign.ejb.platform.listing.ListingRequest;
import jakarta.enterprise.context.RequestScoped;
import jakarta.inject.Inject;
import jakarta.inject.Named;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The page for this site, its peers, the wrapping key, and which site drives each keyring. */
@Named
@RequestScoped
public class SitesPage extends ConsolePage {
    @Inject
    SiteService sites;

    @Inject
    PeerService peers;

    @Inject
    NameCatalog catalog;

    @Inject
    WrappingKeyService wrappingKeys;

    @Inject
    KeyringService keyrings;

    @Inject
    KeyringListing table;

    private final PagedRows<KeyringView> rows = new PagedRows<>(this::read);
    private final Lazy<SitesView> view = new Lazy<>(() -> sites.get(actor()));
    private final Lazy<SiteGraph> picture = new Lazy<>(() -> SiteGraph.of(view()));

    public SitesView view() {
        return view.get();
    }

    public SiteGraph picture() {
        return picture.get();
    }

    public PagedRows<KeyringView> rows() {
        return rows;
    }

    /** As in {@code 3 unauthenticated}. */
    public List<String> refusals() {
        return view().refused().entrySet().stream()
                .map(kind -> kind.getValue() + " " + kind.getKey())
                .toList();
    }

    /** The peer that the open dialog is about. */
    public Optional<PeerView> chosen() {
        return view().peers().stream()
                .filter(peer -> peer.id().equals(dialog.subject()))
                .findFirst();
    }

    public String tone(PeerView peer) {
        return SiteGraph.toneOf(peer.state());
    }

    @Override
    protected void fill(String dialogName) {
        form.set("allowlist", true);
        if (dialogName.equals("edit")) {
            chosen().ifPresent(peer -> form.set("url", peer.url()));
            form.set("allowlist", catalog.isAllowlisted(actor(), dialog.subject()));
            form.set("wasAllowlisted", form.flag("allowlist"));
        } else if (dialogName.equals("remove")) {
            form.set("knowsSecrets", peers.knowsSecrets(actor(), dialog.subject()));
        }
    }

    public void add() {
        dialog.attempt("Added the peer. Gossip starts once it has added this site too.", () -> {
            Optional<SiteIdentity> keys = pastedKeys();
            String id = keys.map(SiteIdentity::id)
                    .filter(unused -> form.text("id").isEmpty())
                    .orElse(form.text("id"));
            if (view().peers().stream().anyMatch(peer -> peer.id().equals(id))) {
                throw ProblemException.conflict("That site is a peer already. Edit it instead.");
            }
            put(id, keys, form.flag("allowlist"));
        });
    }

    public void edit() {
        dialog.attempt("Saved peer " + dialog.subject() + ".", () -> {
            // Saving would add a peer again that has been removed since.
            peers.get(actor(), dialog.subject());
            boolean listed = form.flag("allowlist");
            put(dialog.subject(), pastedKeys(), listed == form.flag("wasAllowlisted") ? null : listed);
        });
    }

    public void restore() {
        dialog.attempt("Restored peer " + dialog.subject() + ".", () -> peers.restore(actor(), dialog.subject()));
    }

    /** The page is loaded anew, since a removal may end this login. */
    public void remove() {
        dialog.leaveAfter("Removed peer " + dialog.subject() + ".", "sites.xhtml", () -> {
            if (peers.knowsSecrets(actor(), dialog.subject()) != form.flag("knowsSecrets")) {
                throw ProblemException.conflict(
                        "The site's keys have changed since this was shown. Close it, and look again.");
            }
            peers.remove(actor(), dialog.subject());
        });
    }

    /** The login that does this ends with all the others. */
    public void replaceKey() {
        dialog.leaveAfter(
                "Replaced the wrapping key.",
                "sites.xhtml",
                () -> wrappingKeys.replace(actor(), new WrappingKeyService.KeySpec(form.secret("key"))));
    }

    public void takeOver() {
        String name = dialog.subject();
        dialog.attempt("This site drives the rotations of " + name + ".", () -> {
            // Without a revision, the call would create a keyring that has since been deleted.
            long revision = keyrings.get(actor(), name).revision();
            keyrings.put(actor(), name, new KeyringSpec(null, null, false, null, null, view().site(), revision));
        });
    }

    private void put(String id, Optional<SiteIdentity> keys, @Nullable Boolean allowlisted) {
        String url = form.optional("url");
        peers.put(
                actor(),
                id,
                keys.map(given -> PeerSpec.of(url, given)).orElseGet(() -> new PeerSpec(url, null, null, null)),
                allowlisted);
    }

    private Optional<SiteIdentity> pastedKeys() {
        if (form.text("keys").isEmpty()) {
            return Optional.empty();
        }
        SiteIdentity keys;
        try {
            keys = Json.LENIENT.read(form.text("keys"), KemInfo.class).identity();
        } catch (ProblemException e) {
            throw ProblemException.invalid(
                    "keys", "Paste all that the site's /api/gossip/kem-info answers. " + e.getMessage());
        }
        if (!keys.fingerprint().equalsIgnoreCase(form.text("fingerprint"))) {
            throw ProblemException.invalid(
                    "fingerprint",
                    "That is not the fingerprint of these keys. Take it from the other site's own Sites page.");
        }
        return Optional.of(keys);
    }

    private ListingPage<KeyringView> read(ListingRequest request) {
        return table.page(actor(), "", request);
    }
}
