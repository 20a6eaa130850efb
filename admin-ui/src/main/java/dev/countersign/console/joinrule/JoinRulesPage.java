package dev.countersign.console.joinrule;

import dev.countersign.console.page.ConsolePage;
import dev.countersign.console.page.Lazy;
import dev.countersign.console.page.PagedRows;
import dev.countersign.core.joinrule.JoinRule;
import dev.countersign.core.joinrule.Preset;
import dev.countersign.ejb.fleet.joinrule.JoinRefusal;
import dev.countersign.ejb.fleet.joinrule.JoinRuleService;
import dev.countersign.ejb.fleet.joinrule.JoinRuleSpec;
import jakarta.enterprise.context.RequestScoped;
import jakarta.inject.Inject;
import jakarta.inject.Named;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** The page that lists join rules, and makes one from a preset. */
@Named
@RequestScoped
public class JoinRulesPage extends ConsolePage {
    @Inject
    JoinRuleService rules;

    private final PagedRows<JoinRuleSpec> rows =
            new PagedRows<>(request -> rules.page(actor(), query.text("search"), request));
    private final Lazy<List<JoinRefusal>> refusals = new Lazy<>(() -> rules.refusals(actor(), null));

    public PagedRows<JoinRuleSpec> rows() {
        return rows;
    }

    public List<JoinRefusal> refusals() {
        return refusals.get();
    }

    @Override
    protected void fill(String dialogName) {
        form.set(
                "issuer",
                Map.of(
                                "kubernetes",
                                Preset.KUBERNETES_ISSUER,
                                "github",
                                Preset.GITHUB_ISSUER,
                                "gitlab",
                                Preset.GITLAB_ISSUER)
                        .get(dialogName));
        form.set("audience", Preset.AUDIENCE);
        form.set("lifetime", JoinRule.DEFAULT_LIFETIME);
    }

    public void create() {
        String name = form.text("name");
        dialog.create("join-rule", name, () -> {
            Preset preset = preset();
            rules.put(
                    actor(),
                    name,
                    JoinRuleForm.read(form, preset.claims(), Objects.requireNonNullElse(preset.node(), name)));
        });
    }

    private Preset preset() {
        String branch = form.optional("branch");
        String environment = form.optional("environment");
        return switch (dialog.name()) {
            case "kubernetes" -> Preset.kubernetes(form.optional("namespace"), form.optional("serviceAccount"));
            case "github" -> Preset.github(form.optional("repository"), form.optional("owner"), branch, environment);
            case "gitlab" -> Preset.gitlab(form.optional("project"), form.optional("group"), branch, environment);
            default -> new Preset(form.text("issuer"), Map.of(), null);
        };
    }
}
