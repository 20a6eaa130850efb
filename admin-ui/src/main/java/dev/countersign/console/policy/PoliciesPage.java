package dev.countersign.console.policy;

import dev.countersign.console.page.Choices;
import dev.countersign.console.page.ConsolePage;
import dev.countersign.console.page.PagedRows;
import dev.countersign.core.Names;
import dev.countersign.core.ProblemException;
import dev.countersign.core.Text;
import dev.countersign.ejb.policy.CallService;
import dev.countersign.ejb.policy.PolicyService;
import dev.countersign.ejb.policy.PolicySpec;
import jakarta.enterprise.context.RequestScoped;
import jakarta.inject.Inject;
import jakarta.inject.Named;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The page that lists policies. */
@Named
@RequestScoped
public class PoliciesPage extends ConsolePage {
    @Inject
    PolicyService policies;

    @Inject
    CallService calls;

    @Inject
    Choices choices;

    private @Nullable PolicyReview review;

    private final PagedRows<PolicySpec> rows =
            new PagedRows<>(request -> policies.page(actor(), query.text("search"), request));

    public PagedRows<PolicySpec> rows() {
        return rows;
    }

    @Override
    protected void fill(String dialogName) {
        PolicyForm.fill(form, PolicyForm.blank("new"));
    }

    /** Present only in the request that opens the preview. */
    public @Nullable PolicyReview review() {
        return review;
    }

    /** Goes on from the form to its preview. */
    public void preview() {
        dialog.attempt(() -> {
            if (choices.policies().contains(Names.name("policy", name()))) {
                throw ProblemException.invalid(
                        "policy",
                        "There is already a policy " + Text.quote(name()) + ". Edit that, or choose another name.");
            }
            // With revision 0, saving replaces no policy that is created meanwhile.
            form.set("revision", 0);
            PolicySpec proposed = PolicyForm.read(form);
            review = new PolicyReview(
                    null, proposed.toPolicy(name()), calls.preview(actor(), name(), proposed, null), List.of());
            PolicyForm.propose(form, proposed);
            dialog.next("review");
        });
    }

    /** Opens the form with what was previewed. */
    public void edit() {
        dialog.attempt(() -> {
            PolicyForm.fill(form, PolicyForm.proposal(form).toPolicy(name()));
            dialog.next("create");
        });
    }

    public void create() {
        dialog.create(
                "policy", name(), () -> policies.put(actor(), name(), PolicyForm.proposal(form), form.flag("force")));
    }

    private String name() {
        return form.text("policy");
    }
}
