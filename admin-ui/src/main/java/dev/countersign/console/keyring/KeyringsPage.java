package dev.countersign.console.keyring;

import dev.countersign.console.page.Choices;
import dev.countersign.console.page.ConsolePage;
import dev.countersign.console.page.PagedRows;
import dev.countersign.core.keyring.VersionState;
import dev.countersign.core.secret.SecretEncoding;
import dev.countersign.ejb.keyring.KeyringListing;
import dev.countersign.ejb.keyring.KeyringService;
import dev.countersign.ejb.keyring.KeyringSpec;
import dev.countersign.ejb.keyring.KeyringView;
import jakarta.enterprise.context.RequestScoped;
import jakarta.inject.Inject;
import jakarta.inject.Named;
import java.time.Instant;
import java.util.List;

/** The page that lists keyrings. */
@Named
@RequestScoped
public class KeyringsPage extends ConsolePage {
    @Inject
    KeyringListing table;

    @Inject
    KeyringService keyrings;

    private final PagedRows<KeyringView> rows =
            new PagedRows<>(request -> table.page(actor(), query.text("search"), request));

    /** When its primary secret was made. */
    public static Instant madeAt(KeyringView keyring) {
        return keyring.versions().stream()
                .filter(version -> version.state() == VersionState.PRIMARY)
                .findFirst()
                .orElseThrow()
                .created();
    }

    public PagedRows<KeyringView> rows() {
        return rows;
    }

    public Instant made(KeyringView keyring) {
        return madeAt(keyring);
    }

    public List<String> encodings() {
        return Choices.of(SecretEncoding.values());
    }

    public void create() {
        String name = form.text("keyring");
        dialog.create(
                "keyring",
                name,
                () -> keyrings.put(
                        actor(),
                        name,
                        new KeyringSpec(
                                form.secret("secret"),
                                form.choice("encoding", SecretEncoding.class),
                                form.flag("allowWeak"),
                                form.withUnit("every"),
                                form.duration("quietPeriod"),
                                null,
                                form.number("revision"))));
    }
}
