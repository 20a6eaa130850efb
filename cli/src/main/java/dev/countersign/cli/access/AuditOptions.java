package dev.countersign.cli.access;

import dev.countersign.cli.admin.Route;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that filter the audit log. */
public final class AuditOptions {
    @Option(names = "--actor", paramLabel = "NAME", description = "Only audit entries by this actor, such as ldap:ada.")
    @Nullable
    String actor;

    @Option(names = "--action", paramLabel = "NAME", description = "Only this action, such as node.revoke.")
    @Nullable
    String action;

    @Option(
            names = "--subject",
            paramLabel = "NAME",
            description = "Only about this, such as orders or policies/orders.")
    @Nullable
    String subject;

    @Option(names = "--from", paramLabel = "TIME", description = "Only from this UTC date or time, or this long ago.")
    @Nullable
    String from;

    @Option(names = "--until", paramLabel = "TIME", description = "Only up to this. A date includes its whole day.")
    @Nullable
    String until;

    public Route addTo(Route route) {
        return route.with("actor", actor)
                .with("action", action)
                .with("subject", subject)
                .with("from", from)
                .with("until", until);
    }
}
