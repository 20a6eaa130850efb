package dev.countersign.ejb.operations.backup;

import java.util.Comparator;
import java.util.List;
import java.util.Set;

/** Lists the tables that a backup includes and excludes. Every table is in one of the two lists, or a test fails. */
final class BackupTables {
    /** In the order of loading: a table follows those that it refers to. */
    static final List<String> KEPT = List.of(
            "site_state",
            "site_secret",
            "keyring",
            "secret_version",
            "node",
            "allowlist_entry",
            "revocation",
            "suspension",
            "policy",
            "join_rule",
            "ticket",
            "presence",
            "replica",
            "used_platform_token",
            "cluster_member",
            "version_use",
            "secret_grant",
            "use_recorder",
            "api_token",
            "logout",
            "audit_entry",
            "rejection",
            "join_refusal",
            "traffic",
            "recorded_call",
            "peer",
            "site_note",
            "forgotten",
            "served_message");

    static final Set<String> LEFT_OUT = Set.of(
            // The migrations recreate it.
            "flyway_schema_history",
            // These describe instances that will have stopped.
            "instance",
            "lease",
            "replay_state",
            // The manifest's timestamp floors replace the nonces, whichever store the restored site uses.
            "journal_checkpoint",
            "journal_nonce",
            "nonce",
            "nonce_previous",
            "nonce_floor");

    private BackupTables() {}

    /** A table that neither list knows is kept, and comes last. */
    static List<String> of(List<String> present) {
        return present.stream()
                .filter(table -> !LEFT_OUT.contains(table))
                .sorted(Comparator.comparing(table -> KEPT.contains(table) ? KEPT.indexOf(table) : KEPT.size()))
                .toList();
    }
}
