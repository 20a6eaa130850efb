package dev.countersign.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.cli.access.AuditCommand;
import dev.countersign.cli.access.LdapCommands;
import dev.countersign.cli.access.LogoutCommand;
import dev.countersign.cli.access.TokenCommands;
import dev.countersign.cli.agent.AgentCommand;
import dev.countersign.cli.agent.JoinCommand;
import dev.countersign.cli.agent.RekeyCommand;
import dev.countersign.cli.config.ConfigCommands;
import dev.countersign.cli.instance.InstancesCommand;
import dev.countersign.cli.instance.StatusCommand;
import dev.countersign.cli.joinrule.JoinRuleCommands;
import dev.countersign.cli.joinrule.ReplicaCommands;
import dev.countersign.cli.keyring.KeyringCommands;
import dev.countersign.cli.maintenance.BackupCommand;
import dev.countersign.cli.maintenance.MasterKeyCommands;
import dev.countersign.cli.node.AllowlistCommands;
import dev.countersign.cli.node.NodeCommands;
import dev.countersign.cli.node.TicketCommands;
import dev.countersign.cli.policy.CallsCommand;
import dev.countersign.cli.policy.PolicyCommands;
import dev.countersign.cli.proxy.ProxyCommand;
import dev.countersign.cli.rejection.RejectionsCommand;
import dev.countersign.cli.shell.Action;
import dev.countersign.cli.shell.Exit;
import dev.countersign.cli.shell.Shell;
import dev.countersign.cli.sign.KeygenCommand;
import dev.countersign.cli.sign.RequestCommand;
import dev.countersign.cli.sign.SignCommand;
import dev.countersign.cli.site.SiteCommands;
import dev.countersign.cli.transfer.ExportCommand;
import dev.countersign.cli.transfer.ImportCommand;
import dev.countersign.core.Durations;
import dev.countersign.core.Labelled;
import dev.countersign.core.ProblemException;
import dev.countersign.core.Product;
import dev.countersign.core.policy.Mode;
import dev.countersign.core.policy.SchemeName;
import dev.countersign.core.secret.SecretEncoding;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.List;
import java.util.function.Function;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The entry point. A new command is a subclass of {@link Action} and a line in the list below. */
@Command(
        name = "countersign",
        description = "Administers a Countersign server, joins nodes to it, and signs requests.",
        version = "countersign " + Product.VERSION,
        footerHeading = "%nExamples:%n",
        footer = {
            "  countersign policy set orders",
            "  countersign ticket create --node billing",
            "  countersign join --server http://127.0.0.1:8080 --ticket TICKET --dir billing",
            "  countersign request --dir billing /api/v1/whoami/orders",
            "",
            "Environment:",
            "  COUNTERSIGN_URL          The server; by default the one on this machine",
            "  COUNTERSIGN_ADMIN_TOKEN  Or COUNTERSIGN_ADMIN_TOKEN_FILE; by default the",
            "                           admin-token in COUNTERSIGN_HOME (.countersign)",
            "  COUNTERSIGN_CA_FILE      As --ca"
        })
public final class Countersign {
    static final List<Class<?>> COMMANDS = List.of(
            StatusCommand.class,
            KeyringCommands.class,
            NodeCommands.class,
            AllowlistCommands.class,
            TicketCommands.class,
            JoinRuleCommands.class,
            ReplicaCommands.class,
            PolicyCommands.class,
            CallsCommand.class,
            RejectionsCommand.class,
            AuditCommand.class,
            ConfigCommands.class,
            ImportCommand.class,
            ExportCommand.class,
            TokenCommands.class,
            LdapCommands.class,
            LogoutCommand.class,
            InstancesCommand.class,
            SiteCommands.class,
            JoinCommand.class,
            AgentCommand.class,
            ProxyCommand.class,
            RekeyCommand.class,
            RequestCommand.class,
            SignCommand.class,
            KeygenCommand.class,
            BackupCommand.class,
            MasterKeyCommands.class,
            CompletionCommand.class);

    @Mixin
    final Shell shell;

    @Option(
            names = {"-V", "--version"},
            versionHelp = true,
            description = "Print the version.")
    boolean version;

    private Countersign(Shell shell) {
        this.shell = shell;
    }

    public static void main(String[] arguments) {
        System.exit(run(new Shell(System.getenv(), System.in, System.out, System.err), arguments));
    }

    /** Runs one command, and returns its {@link Exit} code. */
    public static int run(Shell shell, String... arguments) {
        CommandLine line = withCommands(new CommandLine(new Countersign(shell)), arguments)
                // As in curl, @FILE names a body.
                .setExpandAtFiles(false)
                .setOut(new PrintWriter(shell.out(), true, UTF_8))
                .setErr(new PrintWriter(shell.err(), true, UTF_8))
                .setParameterExceptionHandler((error, unused) -> misused(shell, error))
                .setExecutionExceptionHandler((error, command, parsed) -> {
                    if (error instanceof ProblemException problem) {
                        shell.complain(problem.getMessage());
                        return Exit.of(problem.kind()).code();
                    }
                    throw error;
                })
                .registerConverter(Duration.class, converter(text -> Durations.parse("", text)))
                .registerConverter(Mode.class, labels(Mode.class, "mode"))
                .registerConverter(SchemeName.class, labels(SchemeName.class, "scheme"))
                .registerConverter(SecretEncoding.class, labels(SecretEncoding.class, "encoding"));
        line.getCommandSpec()
                .usageMessage()
                .exitCodeListHeading("%nExit codes:%n")
                .exitCodeList(Exit.meanings());
        layOut(line);
        return line.execute(arguments);
    }

    /** Adds only the command that is named, if one is: building them all takes longer than most take to run. */
    private static CommandLine withCommands(CommandLine root, String... arguments) {
        List<Class<?>> named = COMMANDS.stream()
                .filter(type -> type != CompletionCommand.class
                        && arguments.length > 0
                        && type.getAnnotation(Command.class).name().equals(arguments[0]))
                .toList();
        (named.isEmpty() ? COMMANDS : named).forEach(root::addSubcommand);
        return root;
    }

    private static void layOut(CommandLine command) {
        CommandLine.Model.UsageMessageSpec help = command.getCommandSpec().usageMessage();
        help.sortOptions(false).abbreviateSynopsis(true).longOptionsMaxWidth(26);
        if (help.footer().length > 0) {
            help.footerHeading("%nExamples:%n");
        }
        command.getSubcommands().values().forEach(Countersign::layOut);
    }

    private static int misused(Shell shell, CommandLine.ParameterException error) {
        CommandLine command = error.getCommandLine();
        String message = String.valueOf(error.getMessage());
        if (message.equals("Missing required subcommand")) {
            command.usage(command.getErr());
        } else {
            shell.complain(message.replaceFirst("\\.?$", ".") + " See '"
                    + command.getCommandSpec().qualifiedName() + " --help'.");
            CommandLine.UnmatchedArgumentException.printSuggestions(error, command.getErr());
        }
        return Exit.INVALID.code();
    }

    private static <E extends Enum<E> & Labelled> CommandLine.ITypeConverter<E> labels(Class<E> type, String what) {
        return converter(text -> Labelled.parse(type, what, text));
    }

    private static <T> CommandLine.ITypeConverter<T> converter(Function<String, T> parse) {
        return text -> {
            try {
                return parse.apply(text);
            } catch (ProblemException e) {
                throw new CommandLine.TypeConversionException(e.getMessage());
            }
        };
    }
}
