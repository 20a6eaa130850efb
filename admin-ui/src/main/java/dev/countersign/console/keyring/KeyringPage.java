package dev.countersign.console.keyring;

import dev.countersign.console.page.ConsolePage;
import dev.countersign.console.page.Lazy;
import dev.countersign.console.page.PagedRows;
import dev.countersign.console.page.Show;
import dev.countersign.core.keyring.RotationSettings;
import dev.countersign.core.keyring.VersionState;
import dev.countersign.core.rotation.HolderStatus;
import dev.countersign.core.rotation.RotationStatus;
import dev.countersign.core.rotation.RotationStep;
import dev.countersign.ejb.fleet.grant.FormerHolder;
import dev.countersign.ejb.fleet.grant.FormerHolderService;
import dev.countersign.ejb.keyring.KeyringListing;
import dev.countersign.ejb.keyring.KeyringService;
import dev.countersign.ejb.keyring.KeyringSpec;
import dev.countersign.ejb.keyring.KeyringView;
import dev.countersign.ejb.platform.database.Page;
import dev.countersign.ejb.platform.database.PageRequest;
import dev.countersign.ejb.platform.listing.ListingPage;
import dev.countersign.ejb.platform.listing.ListingRequest;
import jakarta.enterprise.context.RequestScoped;
import jakarta.inject.Inject;
import jakarta.inject.Named;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;

/** The page of one keyring: its rotation, versions and holders. {@link RotationActions} takes the steps. */
@Named
@RequestScoped
public class KeyringPage extends ConsolePage {
    @Inject
    FormerHolderService formerHolders;

    @Inject
    KeyringListing table;

    @Inject
    KeyringService keyrings;

    @Inject
    RotationActions actions;

    private final Lazy<Page<FormerHolder>> former =
            new Lazy<>(() -> formerHolders.list(actor(), name(), null, new PageRequest(20, "")));
    private final Lazy<KeyringView> keyring = new Lazy<>(() -> table.get(actor(), name()));
    private final PagedRows<HolderStatus> holders = new PagedRows<>(this::readHolders);

    public KeyringView keyring() {
        return keyring.get();
    }

    public RotationStatus status() {
        return Objects.requireNonNull(keyring().rotation());
    }

    /** Newest first. */
    public List<KeyringView.VersionView> versions() {
        return keyring().versions().stream()
                .sorted(Comparator.comparing(KeyringView.VersionView::version).reversed())
                .toList();
    }

    /** The version that the rotation leads to: the staged one, or else the primary. */
    public KeyringView.VersionView arriving() {
        VersionState state = status().next() == RotationStep.PROMOTE ? VersionState.STAGED : VersionState.PRIMARY;
        return keyring().versions().stream()
                .filter(version -> version.state() == state)
                .findFirst()
                .orElseThrow();
    }

    /** A holder is a node, or stands for the senders to a policy, as in {@code policy/hooks}. */
    public String pageOf(HolderStatus holder) {
        int slash = holder.id().indexOf('/');
        return Show.address(slash < 0 ? "node" : "policy", "id", holder.id().substring(slash + 1));
    }

    public List<Integer> acceptedVersions() {
        return keyring().versions().stream()
                .filter(version -> version.state().verifies())
                .map(KeyringView.VersionView::version)
                .toList();
    }

    /** Those that block come first. */
    public PagedRows<HolderStatus> holders() {
        return holders;
    }

    /** The holder that the open dialog is about. */
    public Optional<HolderStatus> chosen() {
        return status().holders().stream()
                .filter(holder -> holder.id().equals(dialog.subject()))
                .findFirst();
    }

    public Page<FormerHolder> former() {
        return former.get();
    }

    @Override
    protected void fill(String dialogName) {
        actions.fill(dialogName);
        form.set("arriving", arriving().version());
        form.set("progress", progress(keyring()));
        if (dialogName.equals("edit")) {
            form.set("every", keyring().every());
            form.set("quietPeriod", keyring().quietPeriod());
            form.set("site", keyring().site());
            form.set("revision", keyring().revision());
        }
    }

    public void save() {
        dialog.attempt(
                "Saved " + name() + ".",
                () -> keyrings.put(
                        actor(),
                        name(),
                        new KeyringSpec(
                                null,
                                null,
                                false,
                                form.withUnit("every"),
                                Objects.requireNonNullElse(
                                        form.duration("quietPeriod"), RotationSettings.DEFAULT.quietPeriod()),
                                form.text("site"),
                                form.number("revision"))));
    }

    public void delete() {
        dialog.leaveAfter("Deleted " + name() + ".", "keyrings.xhtml", () -> keyrings.delete(actor(), name()));
    }

    /** Changes with every step of a rotation, and with nothing else. */
    static String progress(KeyringView keyring) {
        return keyring.versions().stream()
                .map(KeyringView.VersionView::since)
                .max(Comparator.naturalOrder())
                .orElseThrow()
                .toString();
    }

    private ListingPage<HolderStatus> readHolders(ListingRequest request) {
        String search = query.text("search").toLowerCase(Locale.ROOT);
        return request.of(
                search.isEmpty()
                        ? status().holders()
                        : status().holders().stream()
                                .filter(holder ->
                                        holder.id().toLowerCase(Locale.ROOT).contains(search))
                                .toList());
    }

    private String name() {
        return query.text("id");
    }
}
