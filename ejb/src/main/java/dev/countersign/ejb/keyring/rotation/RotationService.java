package dev.countersign.ejb.keyring.rotation;

import dev.countersign.core.ProblemException;
import dev.countersign.core.keyring.Keyring;
import dev.countersign.core.keyring.SecretVersion;
import dev.countersign.core.keyring.VersionMark;
import dev.countersign.core.keyring.VersionState;
import dev.countersign.core.rotation.Blocker;
import dev.countersign.core.rotation.HolderStatus;
import dev.countersign.core.rotation.RotationRules;
import dev.countersign.core.rotation.SiteEvidence;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.ejb.fleet.grant.GrantRecorder;
import dev.countersign.ejb.peer.SiteMapCache;
import dev.countersign.ejb.platform.database.Database;
import dev.countersign.ejb.platform.database.Page;
import dev.countersign.ejb.platform.database.PageRequest;
import dev.countersign.ejb.security.access.Actor;
import dev.countersign.ejb.security.access.RequiresRole;
import dev.countersign.ejb.security.access.Role;
import dev.countersign.ejb.security.access.RoleCheck;
import dev.countersign.ejb.security.access.Scoped;
import dev.countersign.ejb.trust.TrustEdit;
import dev.countersign.ejb.trust.TrustStore;
import jakarta.ejb.Stateless;
import jakarta.ejb.TransactionManagement;
import jakarta.ejb.TransactionManagementType;
import jakarta.inject.Inject;
import jakarta.interceptor.Interceptors;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The rotation steps that an administrator takes. Each checks the evidence in the transaction that commits it. */
@Stateless
@TransactionManagement(TransactionManagementType.BEAN)
@Interceptors(RoleCheck.class)
public class RotationService {
    @Inject
    TrustStore store;

    @Inject
    Database database;

    @Inject
    EvidenceReader evidence;

    @Inject
    SiteMapCache sites;

    /** In the order of their ids. */
    @RequiresRole(Role.VIEWER)
    public Page<HolderStatus> holders(Actor actor, String name, PageRequest page) {
        List<HolderStatus> rest = read(name, RotationRules::status).holders().stream()
                .filter(holder -> holder.id().compareTo(page.after()) > 0)
                .sorted(Comparator.comparing(HolderStatus::id))
                .toList();
        return rest.size() <= page.limit()
                ? new Page<>(rest, null)
                : new Page<>(
                        rest.subList(0, page.limit()),
                        rest.get(page.limit() - 1).id());
    }

    /** Stages a version that the scheduler does not promote, and returns its number. */
    @RequiresRole(value = Role.OPERATOR, scoped = Scoped.BY_NAME)
    public int stage(Actor actor, String name, NewVersion version) {
        return store.edit(actor, edit -> {
            Keyring keyring = find(edit.trust(), name);
            Keyring next = keyring.stage(version.admit(actor, keyring, edit.trust()), edit.now());
            int number = next.newest().number();
            boolean supplied = version.secret() != null;
            if (supplied) {
                GrantRecorder.recordHandOver(edit.em(), edit.trust(), name, next.newest());
            }
            RotationStepWriter.store(
                    edit, keyring, supplied ? next.handOver(number) : next, "stage", supplied ? "secret supplied" : "");
            return number;
        });
    }

    /** Lets the scheduler complete a rotation, and returns the number of the version that will be primary. */
    @RequiresRole(value = Role.OPERATOR, scoped = Scoped.BY_NAME)
    public int rotate(Actor actor, String name) {
        return store.edit(actor, edit -> {
            Keyring keyring = find(edit.trust(), name);
            Keyring next = keyring.rotate(edit.now());
            RotationStepWriter.store(edit, keyring, next, "rotate", "");
            return next.staged().orElseThrow().number();
        });
    }

    @RequiresRole(value = Role.OPERATOR, scoped = Scoped.BY_NAME)
    public void promote(Actor actor, String name, int version, boolean force) {
        step(actor, name, "promote", forced(force), rules -> rules.promote(version, force));
    }

    @RequiresRole(value = Role.OPERATOR, scoped = Scoped.BY_NAME)
    public void retire(Actor actor, String name, int version, boolean force) {
        step(actor, name, "retire", forced(force), rules -> rules.retire(version, force));
    }

    @RequiresRole(value = Role.OPERATOR, scoped = Scoped.BY_NAME)
    public void rollBack(Actor actor, String name, boolean force) {
        step(actor, name, "roll-back", forced(force), rules -> rules.rollBack(force));
    }

    /** Stops waiting for a holder until the rotation ends, or with {@code out} false waits for it again. */
    @RequiresRole(value = Role.OPERATOR, scoped = Scoped.BY_NAME)
    public void leaveOut(Actor actor, String name, String holder, boolean out) {
        if (holder.startsWith(SiteEvidence.HOLDER)) {
            actor.require(Role.ADMIN, "Deciding whether a rotation waits for a site");
            if (out) {
                sites.map().requireKnown("holder", holder.substring(SiteEvidence.HOLDER.length()));
            }
        }
        step(actor, name, out ? "leave-out" : "wait-for", holder, rules -> rules.leaveOut(holder, out));
    }

    @RequiresRole(value = Role.OPERATOR, scoped = Scoped.BY_NAME)
    public void confirm(Actor actor, String name, String holder, @Nullable Integer version) {
        step(actor, name, "confirm", holder, rules -> rules.confirm(holder, version));
    }

    /** The holders that {@link #emergency} would break. */
    @RequiresRole(Role.VIEWER)
    public List<Blocker> emergencyCasualties(Actor actor, String name, @Nullable Integer leaked) {
        return read(name, rules -> rules.emergencyCasualties(leaked));
    }

    /** Retires the leaked version at once, or every version if none is named. */
    @RequiresRole(value = Role.OPERATOR, scoped = Scoped.BY_NAME)
    public void emergency(Actor actor, String name, @Nullable Integer leaked, NewVersion replacement, boolean force) {
        store.change(actor, edit -> {
            Keyring keyring = find(edit.trust(), name);
            Keyring next =
                    rules(edit, keyring).emergency(leaked, replacement.admit(actor, keyring, edit.trust()), force);
            if (replacement.secret() != null
                    && next.newest().number() == keyring.newest().number()) {
                throw ProblemException.invalid(
                        "secret", "No new version is needed to retire version " + leaked + ". Leave the secret out.");
            }
            if (replacement.secret() != null) {
                GrantRecorder.recordHandOver(edit.em(), edit.trust(), name, next.newest());
            }
            requireAdminToProlongExposure(actor, edit.trust(), keyring, next);
            RotationStepWriter.store(edit, keyring, next, "emergency", forced(force));
        });
    }

    /** The one call that shows a secret. Nothing is shown unless its audit entry was committed. */
    @RequiresRole(value = Role.ADMIN, scoped = Scoped.BY_NAME)
    public HandedSecret handOver(Actor actor, String name, int number, boolean force) {
        return store.edit(actor, edit -> {
            edit.scopeRules().ifPresent(scope -> scope.requireKeyring(name));
            Keyring keyring = find(edit.trust(), name);
            Keyring next = rules(edit, keyring).handOver(number, force);
            SecretVersion version = keyring.require(number);
            if (version.state() == VersionState.STAGED && !next.equals(keyring)) {
                edit.apply(TrustChange.put(next));
            }
            GrantRecorder.recordHandOver(edit.em(), edit.trust(), name, version);
            edit.audit("keyring.show-secret", name, "version " + number + (force ? ", forced" : ""));
            return new HandedSecret(
                    number,
                    version.state(),
                    keyring.encoding(),
                    keyring.encoding().expose(version.secret()));
        });
    }

    private void step(Actor actor, String name, String action, String note, Function<RotationRules, Keyring> step) {
        store.change(actor, edit -> {
            Keyring keyring = find(edit.trust(), name);
            Keyring next = step.apply(rules(edit, keyring));
            requireAdminToProlongExposure(actor, edit.trust(), keyring, next);
            RotationStepWriter.store(edit, keyring, next, action, note);
        });
    }

    /** Returning to a secret that a revoked node has, or dropping its replacement, gives that node access again. */
    private static void requireAdminToProlongExposure(Actor actor, TrustSnapshot trust, Keyring before, Keyring after) {
        boolean returns = !after.primary().id().equals(before.primary().id());
        boolean dropsReplacement = before.staged().isPresent() && after.staged().isEmpty();
        if (after.rotation().has(after.primary(), VersionMark.COMPROMISED) && (returns || dropsReplacement)) {
            actor.requireForKeyring(
                    Role.ADMIN,
                    after.name(),
                    trust,
                    "Keeping a secret in use that a revoked node or a removed site has");
        }
    }

    private <T> T read(String name, Function<RotationRules, T> question) {
        store.refresh();
        TrustSnapshot trust = store.snapshot();
        Keyring keyring = find(trust, name);
        return question.apply(database.read(em -> evidence.rules(em, trust, keyring)));
    }

    private RotationRules rules(TrustEdit edit, Keyring keyring) {
        return evidence.rules(edit.em(), edit.trust(), keyring);
    }

    private static Keyring find(TrustSnapshot trust, String name) {
        return trust.keyring(name).orElseThrow(() -> ProblemException.notFound("keyring", name));
    }

    private static String forced(boolean force) {
        return force ? "forced" : "";
    }
}
