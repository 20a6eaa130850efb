package dev.countersign.console.joinrule;

import dev.countersign.console.page.ConsolePage;
import dev.countersign.console.page.Lazy;
import dev.countersign.console.page.ServerUrl;
import dev.countersign.core.join.JoinCommandLine;
import dev.countersign.ejb.fleet.joinrule.JoinRefusal;
import dev.countersign.ejb.fleet.joinrule.JoinRuleService;
import dev.countersign.ejb.fleet.joinrule.JoinRuleSpec;
import dev.countersign.ejb.fleet.node.ReplicaService;
import dev.countersign.ejb.replay.instance.InstanceService;
import jakarta.enterprise.context.RequestScoped;
import jakarta.inject.Inject;
import jakarta.inject.Named;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** The page of one join rule. */
@Named
@RequestScoped
public class JoinRulePage extends ConsolePage {
    @Inject
    JoinRuleService rules;

    @Inject
    InstanceService instances;

    @Inject
    ServerUrl server;

    @Inject
    ReplicaService replicas;

    private final Lazy<JoinRuleSpec> rule = new Lazy<>(() -> rules.get(actor(), name()));
    private final Lazy<List<JoinRefusal>> refusals = new Lazy<>(() -> rules.refusals(actor(), name()));

    private final Lazy<List<String>> warnings = new Lazy<>(() -> replicas.warnings(actor(), name()));

    public JoinRuleSpec rule() {
        return rule.get();
    }

    /** Each claim with the values that it may have. */
    public List<String> claims() {
        return Objects.requireNonNull(rule().claims()).entrySet().stream()
                .map(claim -> claim.getKey() + " = " + claim.getValue())
                .toList();
    }

    /** What the ids of the rule's nodes begin with. */
    public String nodePrefix() {
        return Objects.requireNonNull(rule().node()).replaceFirst("\\{.*", "");
    }

    public List<String> warnings() {
        return warnings.get();
    }

    public String joinCommand() {
        return JoinCommandLine.byRule(server.text(), instances.site(actor()).fingerprint(), name());
    }

    public List<JoinRefusal> refusals() {
        return refusals.get();
    }

    @Override
    protected void fill(String dialogName) {
        JoinRuleForm.fill(form, rule());
    }

    public void save() {
        dialog.attempt(
                "Saved " + name() + ".", () -> rules.put(actor(), name(), JoinRuleForm.read(form, Map.of(), name())));
    }

    public void delete() {
        dialog.leaveAfter("Deleted " + name() + ".", "join-rules.xhtml", () -> {
            form.requireUnchanged(name(), rule().revision());
            rules.delete(actor(), name());
        });
    }

    private String name() {
        return query.text("id");
    }
}
