package dev.countersign.cli;

import dev.countersign.cli.shell.Action;
import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.CommandLine.Command;

@Command(
        name = "completion",
        description = "Print the completion script for bash and zsh.",
        footer = "  source <(countersign completion)")
final class CompletionCommand extends Action {
    @Override
    protected void run() {
        CommandLine root = spec().root().commandLine();
        shell().print(AutoComplete.bash(root.getCommandName(), root));
    }
}
