package dev.countersign.console.policy;

import dev.countersign.console.page.ConsolePage;
import dev.countersign.console.page.Rows;
import dev.countersign.core.policy.Policy;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.ejb.browse.TablePage;
import dev.countersign.ejb.browse.TableRequest;
import dev.countersign.ejb.policy.Policies;
import dev.countersign.ejb.policy.PolicySpec;
import dev.countersign.ejb.policy.PolicyTable;
import jakarta.enterprise.context.RequestScoped;
import jakarta.inject.Inject;
import jakarta.inject.Named;

/** The list of policies. */
@Named
@RequestScoped
public class PoliciesPage extends ConsolePage {
    @Inject
    PolicyTable table;

    @Inject
    Policies policies;

    private final Rows<PolicySpec> rows = new Rows<>(this::read);

    public Rows<PolicySpec> rows() {
        return rows;
    }

    @Override
    protected void fill(String dialogName) {
        PolicyForm.fill(form, Policy.builder("new", SchemeName.RFC9421).build());
    }

    public void create() {
        String name = form.text("policy");
        dialog.create("policy", name, () -> policies.put(actor(), name, PolicyForm.read(form)));
    }

    private TablePage<PolicySpec> read(TableRequest request) {
        return table.page(actor(), query.text("search"), request);
    }
}
