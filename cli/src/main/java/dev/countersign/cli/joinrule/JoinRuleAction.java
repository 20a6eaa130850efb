package dev.countersign.cli.joinrule;

import dev.countersign.cli.admin.AdminAction;
import dev.countersign.cli.admin.Route;
import picocli.CommandLine.Parameters;

/** The base class of commands on one join rule. */
abstract class JoinRuleAction extends AdminAction {
    @Parameters(index = "0", paramLabel = "RULE", description = "The join rule's name.")
    String name = "";

    Route route() {
        return Route.of("join-rules", name);
    }
}
