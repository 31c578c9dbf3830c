package io.financechain.server.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.financechain.client.LedgerException;
import io.financechain.server.app.ConfigException;
import io.financechain.server.app.Hangup;
import io.financechain.server.cli.output.AuditReports;
import io.financechain.server.cli.output.CommandException;
import io.financechain.server.cli.output.StandardOutput;
import io.financechain.server.cli.output.Terminal;
import io.financechain.server.files.FileException;
import io.financechain.server.refusal.RefusalException;
import java.io.PrintWriter;
import java.util.Locale;
import java.util.Map;
import org.slf4j.bridge.SLF4JBridgeHandler;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.ScopeType;

/** The `financechain` command. */
@Command(
    name = "financechain",
    description = "A ledger server for teams that hold other people's money.",
    mixinStandardHelpOptions = true,
    scope = ScopeType.INHERIT,
    sortOptions = false,
    usageHelpAutoWidth = true,
    versionProvider = Main.Version.class,
    subcommands = {
      ServeCommand.class,
      MoneyCommands.Deposit.class,
      MoneyCommands.Withdraw.class,
      MoneyCommands.Transfer.class,
      BalanceCommand.class,
      WatchCommand.class,
      StatementCommand.class,
      TransactionsCommand.class,
      TrialBalanceCommand.class,
      ImportCommand.class,
      ExportCommand.class,
      VerifyCommand.class,
      BackupCommand.class,
      FollowCommand.class,
      RestoreCommand.class,
      RebuildCommand.class,
      LedgerCommand.class,
      ClusterCommand.class,
      TokenCommand.class,
      KeygenCommand.class,
      CompletionCommand.class
    },
    footer = {
      "",
      "Every flag has a variable: --default-asset is FINANCECHAIN_DEFAULT_ASSET.",
      "Exit status: 0 done, 1 refused or failed, 2 wrong usage."
    })
public final class Main {
  private Main() {}

  public static void main(String[] args) {
    // Libraries would print times and numbers in the machine's own digits.
    Locale.setDefault(Locale.ROOT);
    if (args.length > 0 && args[0].equals("serve")) {
      // Until the server has started, there is nothing to read again.
      Hangup.handle(() -> {});
    }
    // Both copies of Netty would take a stack trace for one buffer in 128.
    System.getProperties().putIfAbsent("io.netty.leakDetection.level", "disabled");
    System.getProperties()
        .putIfAbsent("io.grpc.netty.shaded.io.netty.leakDetection.level", "disabled");
    // gRPC logs through java.util.logging.
    SLF4JBridgeHandler.removeHandlersForRootLogger();
    SLF4JBridgeHandler.install();
    PrintWriter out = new StandardOutput();
    int status =
        commandLine(System.getenv())
            .setOut(out)
            .setErr(new PrintWriter(System.err, true, UTF_8))
            .execute(args);
    out.flush();
    System.exit(status);
  }

  /** Returns the command with its flags' defaults taken from an environment. */
  public static CommandLine commandLine(Map<String, String> environment) {
    Variables variables = new Variables(environment);
    return new CommandLine(new Main())
        .setDefaultValueProvider(variables)
        .setExecutionStrategy(parsed -> execute(parsed, variables))
        .setExpandAtFiles(false)
        .registerConverter(String.class, Main::intact)
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setParameterExceptionHandler(Main::wrongUsage)
        .setExecutionExceptionHandler(Main::failed);
  }

  private static int execute(ParseResult parsed, Variables variables) {
    Integer helped = CommandLine.executeHelpRequest(parsed);
    if (helped != null) {
      return helped;
    }
    parsed.asCommandLineList().forEach(variables::requireGuards);
    return new CommandLine.RunLast().execute(parsed);
  }

  /**
   * Java puts this character for bytes that the locale cannot read, and it would name another
   * account.
   */
  private static String intact(String argument) {
    if (argument.indexOf('\ufffd') >= 0) {
      throw new CommandLine.TypeConversionException(
          "it has characters that this locale cannot read; set LC_ALL=C.UTF-8");
    }
    return argument;
  }

  private static int wrongUsage(ParameterException e, String[] args) {
    PrintWriter err = e.getCommandLine().getErr();
    err.println("financechain: " + e.getMessage());
    err.println("Try '" + e.getCommandLine().getCommandSpec().qualifiedName() + " --help'.");
    return CommandLine.ExitCode.USAGE;
  }

  private static int failed(Exception e, CommandLine command, ParseResult parsed) throws Exception {
    if (e instanceof StandardOutput.ReaderGoneException) {
      return CommandLine.ExitCode.SOFTWARE;
    }
    if (!(e instanceof CommandException
        || e instanceof ConfigException
        || e instanceof FileException
        || e instanceof RefusalException
        || e instanceof LedgerException)) {
      throw e;
    }
    command.getErr().println(Terminal.safe("financechain: " + e.getMessage()));
    if (e instanceof LedgerException failure
        && command.getCommandSpec().findOption("--json") != null
        && Boolean.TRUE.equals(command.getCommandSpec().findOption("--json").getValue())) {
      command.getOut().println(Terminal.safe(AuditReports.failure(failure)));
    }
    return CommandLine.ExitCode.SOFTWARE;
  }

  /** Reads the version from the jar. */
  static final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {"financechain " + Main.class.getPackage().getImplementationVersion()};
    }
  }
}
