package dev.countersign.ejb.operations.configfile;

import dev.countersign.core.Text;
import dev.countersign.core.joinrule.JoinRule;
import dev.countersign.core.keyring.Keyring;
import dev.countersign.core.node.Node;
import dev.countersign.core.policy.Policy;
import dev.countersign.core.trust.TrustChange;
import dev.countersign.core.trust.TrustSnapshot;
import dev.countersign.ejb.keyring.KeyringUsers;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/** Plans the deletion of what the files do not name. It leaves sites, revoked nodes, and nodes that came by joining. */
final class Pruning {

    private final ConfigFiles files;
    private final PlanBuilder plan;
    private final Set<String> sites;
    private final Set<String> joinedByRule;
    private final Problems problems = new Problems();
    private final Set<String> joined = new HashSet<>();

    Pruning(ConfigFiles files, PlanBuilder plan, Set<String> sites, Set<String> joinedByRule) {
        this.joinedByRule = joinedByRule;
        this.files = files;
        this.plan = plan;
        this.sites = sites;
    }

    void nodes() {
        TrustSnapshot trust = plan.trust();
        List<String> deleted = new ArrayList<>();
        for (Node node : sorted(trust.nodes(), Node::id)) {
            TrustChange deletion = new TrustChange.OfNode(node.id(), null);
            if (trust.revoked().contains(node.id()) || !isUnwanted(Section.NODES, deletion)) {
                continue;
            }
            if (node.kemKey() != null
                    || node.pending()
                    || node.sharedSecretOnly()
                    || joinedByRule.contains(node.id())) {
                joined.add(node.id());
            } else {
                delete(Section.NODES.key(), TrustChange.put(node), deletion);
                deleted.add(node.id());
            }
        }
        plan.note("Every secret that these nodes know is rotated when they are deleted", deleted);
        plan.note(
                "These nodes came by joining and are not in the file. They stay until you revoke or delete them",
                joined);
    }

    /** Runs last, when nothing of the files' is left that refers to these entries. */
    void theRest() {
        TrustSnapshot trust = plan.trust();
        for (String id : sorted(trust.listed(), Function.identity())) {
            TrustChange deletion = new TrustChange.OfAllowlist(id, false);
            if (!files.allowlist().containsKey(id)
                    && !sites.contains(id)
                    && !joined.contains(id)
                    && !trust.revoked().contains(id)
                    && plan.isInScope(deletion)) {
                delete(Section.ALLOWLIST, TrustChange.allow(id), deletion);
            }
        }
        for (JoinRule rule : sorted(trust.joinRules(), JoinRule::name)) {
            deleteIfUnwanted(Section.JOIN_RULES, TrustChange.put(rule), new TrustChange.OfJoinRule(rule.name(), null));
        }
        for (Policy policy : sorted(trust.policies(), Policy::name)) {
            deleteIfUnwanted(Section.POLICIES, TrustChange.put(policy), new TrustChange.OfPolicy(policy.name(), null));
        }
        requireVerifiedPoliciesKept(trust);
        KeyringUsers users = new KeyringUsers(plan.trust());
        for (Keyring keyring : sorted(trust.keyrings(), Keyring::name)) {
            TrustChange deletion = new TrustChange.OfKeyring(keyring.name(), null);
            if (isUnwanted(Section.KEYRINGS, deletion)) {
                problems.check(userOf(keyring.name(), users), "prune", () -> users.requireNone(keyring.name()));
                delete(Section.KEYRINGS.key(), TrustChange.put(keyring), deletion);
            }
        }
        problems.requireNone();
    }

    private void requireVerifiedPoliciesKept(TrustSnapshot before) {
        files.entries(Section.NODES)
                .forEach((id, entry) -> before.node(id).stream()
                        .flatMap(node -> node.verifies().stream())
                        .filter(name -> before.policy(name).isPresent()
                                && plan.trust().policy(name).isEmpty())
                        .forEach(name -> problems.add(entry.source()
                                .nearest("verifies")
                                .problem("Node " + Text.quote(id) + " verifies policy " + name
                                        + ", which is not in the file and would be deleted."))));
    }

    /** The line of an entry that names the keyring, if one is in the files. */
    private YamlValue userOf(String keyring, KeyringUsers users) {
        return Stream.concat(
                        users.nodes(keyring).stream().map(files.entries(Section.NODES)::get),
                        users.policies(keyring).stream().map(files.entries(Section.POLICIES)::get))
                .filter(Objects::nonNull)
                .map(entry -> entry.source().nearest("keyring"))
                .findFirst()
                .orElse(files.start());
    }

    private boolean isUnwanted(Section section, TrustChange deletion) {
        return !files.entries(section).containsKey(deletion.key()) && plan.isInScope(deletion);
    }

    private void deleteIfUnwanted(Section section, TrustChange old, TrustChange deletion) {
        if (isUnwanted(section, deletion)) {
            delete(section.key(), old, deletion);
        }
    }

    private void delete(String section, TrustChange old, TrustChange deletion) {
        files.emptyFile().ifPresent(file -> {
            problems.add(
                    new FileProblem(
                            file,
                            1,
                            "The file has no entries, so nothing is pruned. Fill the file or remove it, or delete entries one by one."));
            problems.requireNone();
        });
        plan.change(section, Optional.of(old), deletion);
    }

    private static <T> List<T> sorted(Collection<T> entries, Function<T, String> name) {
        return entries.stream().sorted(Comparator.comparing(name)).toList();
    }
}
