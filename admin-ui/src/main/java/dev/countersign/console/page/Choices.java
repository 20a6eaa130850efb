package dev.countersign.console.page;

import dev.countersign.core.Labelled;
import dev.countersign.core.policy.Mode;
import dev.countersign.core.policy.NonceHome;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.policy.SignedPath;
import dev.countersign.ejb.operations.NameCatalog;
import jakarta.enterprise.context.RequestScoped;
import jakarta.faces.context.FacesContext;
import jakarta.faces.event.PhaseId;
import jakarta.inject.Inject;
import jakarta.inject.Named;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The options that the selects and tick boxes of several pages offer. */
@Named
@RequestScoped
public class Choices {
    @Inject
    NameCatalog catalog;

    @Inject
    Visitor visitor;

    public static List<String> of(Labelled... constants) {
        return Arrays.stream(constants).map(Labelled::label).toList();
    }

    public List<String> keyrings() {
        return catalog.keyrings(visitor.actor());
    }

    public List<String> policies() {
        return catalog.policies(visitor.actor());
    }

    /** The keyrings that the visitor may give to a node or a policy, and the one that is chosen already. */
    public List<String> ownKeyrings(@Nullable Object chosen) {
        return keyrings().stream()
                .filter(name -> name.equals(chosen) || offers("keyring:" + name))
                .toList();
    }

    /** The policies that the visitor may have a node verify. */
    public List<String> ownPolicies() {
        return policies().stream().filter(name -> offers("policy:" + name)).toList();
    }

    public List<String> modes() {
        return of(Mode.values());
    }

    public List<String> schemes() {
        return of(SchemeName.values());
    }

    public List<String> signedPaths() {
        return of(SignedPath.values());
    }

    public List<String> nonceHomes() {
        return of(NonceHome.values());
    }

    /** When Faces validates a submitted choice, every name passes, so that the service decides and gives its reason. */
    private boolean offers(String subject) {
        return PhaseId.PROCESS_VALIDATIONS.equals(
                        FacesContext.getCurrentInstance().getCurrentPhaseId())
                || visitor.mayWithin("admin", subject);
    }
}
