package dev.countersign.ejb.operations.configfile;

import dev.countersign.core.Names;
import dev.countersign.core.ProblemException;
import dev.countersign.core.joinrule.JoinRule;
import dev.countersign.core.keyring.Keyring;
import dev.countersign.core.node.Node;
import dev.countersign.core.node.NodeKey;
import dev.countersign.core.policy.Policy;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.ejb.fleet.joinrule.JoinRuleSpec;
import dev.countersign.ejb.fleet.node.NodeSpec;
import dev.countersign.ejb.keyring.KeyringSpec;
import dev.countersign.ejb.peer.SiteMap;
import dev.countersign.ejb.peer.SiteMapCache;
import dev.countersign.ejb.policy.PolicySpec;
import dev.countersign.ejb.trust.ReferenceChecks;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Compares configuration files with trust. Each entry passes the checks of its single call, as if the entries before it had
 * been applied.
 */
final class ConfigPlanner {

    private final ConfigFiles files;
    private final PlanBuilder plan;
    private final SiteMap sites;
    private final Instant now;
    private final Function<Policy, Optional<String>> enforceable;
    private final Problems problems = new Problems();
    private final List<String> joinedKeys = new ArrayList<>();
    /** Entries that were refused. What refers to one is not reported as a second mistake. */
    private final Set<String> refused = new HashSet<>();

    /** @param enforceable refuses a policy that some verifier or site cannot enforce or, if it is forced, says who cannot */
    ConfigPlanner(
            ConfigFiles files,
            PlanBuilder plan,
            SiteMap sites,
            Instant now,
            Function<Policy, Optional<String>> enforceable) {
        this.files = files;
        this.plan = plan;
        this.sites = sites;
        this.now = now;
        this.enforceable = enforceable;
    }

    /** Fills the plan, or refuses the files. */
    void run(Optional<Pruning> pruning) {
        each(Section.KEYRINGS, KeyringSpec.class, this::keyring);
        each(Section.POLICIES, PolicySpec.class, this::policy);
        // After the keyrings, since a deletion rotates them. Before the nodes, so that a renamed node can keep its key.
        pruning.ifPresent(Pruning::nodes);
        each(Section.NODES, NodeSpec.class, this::node);
        each(Section.JOIN_RULES, JoinRuleSpec.class, this::joinRule);
        files.allowlist().forEach((id, source) -> problems.check(source, Section.ALLOWLIST, () -> allow(id)));
        problems.requireNone();
        pruning.ifPresent(Pruning::theRest);
        addNotes();
    }

    private void addNotes() {
        plan.note("This file has no entries", files.emptyFile().stream().toList());
        plan.note("These nodes keep the key that they got by joining, and the file's publicKey is ignored", joinedKeys);
        plan.note(
                "Replicas that these join rules no longer cover are shut out",
                plan.basis().joinRules().stream()
                        .filter(rule -> !plan.trust().joinRule(rule.name()).equals(Optional.of(rule)))
                        .map(JoinRule::name)
                        .toList());
        List<JoinRule> creating = plan.trust().joinRules().stream()
                .filter(JoinRule::namesNodeByClaim)
                .toList();
        plan.note(
                "A join rule that names its nodes by a claim will refuse these, since it did not create them",
                files.entries(Section.NODES).keySet().stream()
                        .filter(id -> plan.basis().node(id).isEmpty()
                                && creating.stream().anyMatch(rule -> rule.mayName(id)))
                        .toList());
        plan.note("These nodes are revoked, and stay so", inFiles(plan.basis().revoked()));
        plan.note(
                "These nodes are suspended, and stay so",
                inFiles(plan.basis().suspensions().keySet()));
    }

    private List<String> inFiles(Set<String> ids) {
        return ids.stream()
                .filter(id -> files.entries(Section.NODES).containsKey(id)
                        || files.allowlist().containsKey(id))
                .toList();
    }

    private <S> void each(Section section, Class<S> type, BiConsumer<String, S> step) {
        files.entries(section).forEach((name, entry) -> {
            String subject = section.key() + "/" + name;
            if (!problems.check(entry.source(), subject, () -> step.accept(name, type.cast(entry.spec())))) {
                refused.add(subject);
            }
        });
    }

    private void keyring(String name, KeyringSpec spec) {
        Optional<Keyring> old = plan.trust().keyring(Names.name("keyring", name));
        old.flatMap(spec::ignoredFor).ifPresent(why -> {
            throw ProblemException.invalid("encoding", why);
        });
        plan.change(
                Section.KEYRINGS.key(),
                old.map(TrustChange::put),
                TrustChange.put(spec.applyTo(name, plan.trust(), sites, now)));
    }

    private void policy(String name, PolicySpec spec) {
        Policy policy = spec.toPolicy(name);
        if (isRefused(Section.KEYRINGS, Stream.ofNullable(policy.keyring()))) {
            refused.add(Section.POLICIES.key() + "/" + name);
            return;
        }
        ReferenceChecks.of(policy, plan.trust());
        Optional<Policy> old = plan.trust().policy(name);
        if (!old.equals(Optional.of(policy))) {
            enforceable.apply(policy).ifPresent(who -> plan.force(name, who));
            plan.change(Section.POLICIES.key(), old.map(TrustChange::put), TrustChange.put(policy));
        }
    }

    private void node(String id, NodeSpec given) {
        if (isRefused(
                        Section.KEYRINGS,
                        Stream.concat(
                                Stream.ofNullable(given.keyring()),
                                Objects.requireNonNull(given.otherKeyrings()).stream()))
                || isRefused(Section.POLICIES, Objects.requireNonNull(given.verifies()).stream())) {
            return;
        }
        Optional<Node> old = plan.trust().node(id);
        if (old.filter(Node::pending).isPresent()) {
            throw ProblemException.conflict(
                    "The node joined and was never approved. Approve or delete it first, or remove it from the file.");
        }
        if (old.isEmpty() && sites.peers().containsKey(id)) {
            throw SiteMapCache.idOfPeer("", id);
        }
        NodeSpec spec = given;
        if (old.isPresent() && old.get().kemKey() != null) {
            String key = Objects.requireNonNull(given.publicKey());
            if (!key.isEmpty() && !NodeKey.parse(key).equals(old.get().publicKey())) {
                joinedKeys.add(id);
            }
            spec = new NodeSpec(null, given.keyring(), given.role(), given.otherKeyrings(), given.verifies(), null);
        }
        plan.change(Section.NODES.key(), old.map(TrustChange::put), TrustChange.put(spec.applyTo(id, plan.trust())));
    }

    private void joinRule(String name, JoinRuleSpec spec) {
        Optional<JoinRule> old = plan.trust().joinRule(name);
        plan.change(
                Section.JOIN_RULES.key(),
                old.map(TrustChange::put),
                TrustChange.put(spec.toRule(name).replacing(old)));
    }

    private void allow(String id) {
        if (!plan.trust().isListed(id)) {
            plan.change(Section.ALLOWLIST, Optional.empty(), TrustChange.allow(id));
        }
    }

    private boolean isRefused(Section section, Stream<String> names) {
        return names.anyMatch(name -> refused.contains(section.key() + "/" + name));
    }
}
