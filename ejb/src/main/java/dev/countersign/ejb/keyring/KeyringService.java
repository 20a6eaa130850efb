package dev.countersign.ejb.keyring;

import dev.countersign.core.Names;
import dev.countersign.core.ProblemException;
import dev.countersign.core.json.Json;
import dev.countersign.core.keyring.Keyring;
import dev.countersign.core.rotation.RotationStatus;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.ejb.keyring.rotation.EvidenceReader;
import dev.countersign.ejb.keyring.rotation.RotationService;
import dev.countersign.ejb.peer.SiteMapCache;
import dev.countersign.ejb.platform.database.Database;
import dev.countersign.ejb.platform.database.Page;
import dev.countersign.ejb.platform.database.PageRequest;
import dev.countersign.ejb.security.access.Actor;
import dev.countersign.ejb.security.access.RequiresRole;
import dev.countersign.ejb.security.access.Role;
import dev.countersign.ejb.security.access.RoleCheck;
import dev.countersign.ejb.security.access.Scoped;
import dev.countersign.ejb.trust.KeyringRow;
import dev.countersign.ejb.trust.TrustRows;
import dev.countersign.ejb.trust.TrustStore;
import jakarta.ejb.Stateless;
import jakarta.ejb.TransactionManagement;
import jakarta.ejb.TransactionManagementType;
import jakarta.inject.Inject;
import jakarta.interceptor.Interceptors;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Creates, reads and deletes keyrings. {@link RotationService} changes their versions. */
@Stateless
@TransactionManagement(TransactionManagementType.BEAN)
@Interceptors(RoleCheck.class)
public class KeyringService {
    @Inject
    TrustStore store;

    @Inject
    Database database;

    @Inject
    EvidenceReader evidence;

    @Inject
    SiteMapCache sites;

    @RequiresRole(Role.VIEWER)
    public Page<KeyringView> list(Actor actor, PageRequest page) {
        store.refresh();
        return database.read(em -> {
            Page<KeyringRow> rows = TrustRows.page(em, KeyringRow.class, page);
            TrustSnapshot trust = store.snapshot();
            List<KeyringView> views = new ArrayList<>();
            for (KeyringRow row : rows.items()) {
                trust.keyring(row.id()).ifPresent(keyring -> {
                    RotationStatus status = keyring.accepted().size() == 1
                            ? null
                            : evidence.rules(em, trust, keyring).status().listing(0);
                    views.add(KeyringView.of(keyring, status, row.revision(), null));
                });
            }
            return new Page<>(views, rows.next());
        });
    }

    /** With the status of its rotation, which lists as many holders as fit a page. */
    @RequiresRole(Role.VIEWER)
    public KeyringView get(Actor actor, String name) {
        return view(name, null);
    }

    /** Makes the keyring, or changes how it rotates. */
    @RequiresRole(value = Role.ADMIN, scoped = Scoped.BY_NAME)
    public KeyringView put(Actor actor, String name, KeyringSpec spec) {
        Names.name("keyring", name);
        Optional<String> ignored = store.edit(actor, edit -> {
            edit.expect(KeyringRow.class, name, spec.revision());
            Optional<Keyring> old = edit.trust().keyring(name);
            Keyring next = spec.applyTo(name, edit.trust(), sites.map(edit.em()), edit.now());
            if (!old.equals(Optional.of(next))) {
                edit.apply(TrustChange.put(next));
                edit.audit(
                        old.isEmpty() ? "keyring.create" : "keyring.configure",
                        name,
                        Json.LENIENT.text(next.rotation().settings()) + (next.weak() ? ", weak secret" : ""));
            }
            return old.flatMap(spec::ignoredFor);
        });
        return view(name, ignored.orElse(null));
    }

    /** Destroys its secrets. Refused while a policy or a node that is not revoked names it. */
    @RequiresRole(value = Role.ADMIN, scoped = Scoped.BY_NAME)
    public void delete(Actor actor, String name) {
        store.change(actor, edit -> {
            if (edit.trust().keyring(name).isEmpty()) {
                throw ProblemException.notFound("keyring", name);
            }
            new KeyringUsers(edit.trust()).requireNone(name);
            edit.apply(new TrustChange.OfKeyring(name, null));
            edit.audit("keyring.delete", name, "");
        });
    }

    private KeyringView view(String name, @Nullable String warning) {
        store.refresh();
        TrustSnapshot trust = store.snapshot();
        return database.read(em -> TrustRows.find(em, KeyringRow.class, name)
                        .flatMap(row -> trust.keyring(name)
                                .map(keyring -> KeyringView.of(
                                        keyring,
                                        evidence.rules(em, trust, keyring)
                                                .status()
                                                .listing(PageRequest.DEFAULT_LIMIT),
                                        row.revision(),
                                        warning))))
                .orElseThrow(() -> ProblemException.notFound("keyring", name));
    }
}
