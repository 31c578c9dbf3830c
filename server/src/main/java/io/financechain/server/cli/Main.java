package io.financechain.server.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.financechain.client.LedgerException;
import io.financechain.client.RefusedException;
import io.financechain.server.app.ConfigException;
import io.financechain.server.app.Hangup;
import io.financechain.server.cli.output.AuditReports;
import io.financechain.server.cli.output.CommandException;
import io.financechain.server.cli.output.StandardOutput;
import io.financechain.server.cli.output.Terminal;
import io.financechain.server.files.FileException;
import io.financechain.server.refusal.RefusalException;
import java.io.PrintWriter;
import java.util.List;
import java.util.Map;
import picocli.CommandLine;
import picocli.CommandLine.Command;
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
    footer = {
      "",
      "Every flag has a variable: --default-asset is FINANCECHAIN_DEFAULT_ASSET.",
      "Exit status: 0 done, 1 refused or failed, 2 wrong usage."
    })
public final class Main {
  private static final List<Class<?>> COMMANDS =
      List.of(
          ServeCommand.class,
          MoneyCommands.Deposit.class,
          MoneyCommands.Withdraw.class,
          MoneyCommands.Transfer.class,
          BalanceCommand.class,
          AccountCommand.class,
          HoldCommand.class,
          TransactionCommand.class,
          AssetCommand.class,
          WatchCommand.class,
          WebhookCommand.class,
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
          ProtosCommand.class,
          CompletionCommand.class);

  private Main() {}

  public static void main(String[] args) {
    Jvm.prepare();
    if (args.length > 0 && args[0].equals("serve")) {
      // Until the server has started, there is nothing to read again.
      Hangup.handle(() -> {});
    }
    PrintWriter out = new StandardOutput();
    int status =
        commandLine(System.getenv(), args)
            .setOut(out)
            .setErr(new PrintWriter(System.err, true, UTF_8))
            .execute(args);
    out.flush();
    ClientThread.stop();
    System.exit(status);
  }

  /**
   * Returns the command that will parse these words, with its flags' defaults taken from an
   * environment. Reading a subcommand's flags takes time, so it has only the one that they name.
   */
  public static CommandLine commandLine(Map<String, String> environment, String... words) {
    Variables variables = new Variables(environment);
    List<Class<?>> named =
        COMMANDS.stream()
            .filter(
                type ->
                    words.length > 0
                        && type != CompletionCommand.class
                        && type.getAnnotation(Command.class).name().equals(words[0]))
            .toList();
    CommandLine root = new CommandLine(new Main());
    (named.isEmpty() ? COMMANDS : named).forEach(root::addSubcommand);
    return root.setDefaultValueProvider(variables)
        .setExecutionStrategy(parsed -> execute(parsed, variables))
        .setExpandAtFiles(false)
        .registerConverter(String.class, Main::intact)
        .registerConverter(long.class, WrongUsage::wholeNumber)
        .registerConverter(Long.class, WrongUsage::wholeNumber)
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setParameterExceptionHandler(WrongUsage::report)
        .setExecutionExceptionHandler(Main::failed);
  }

  private static int execute(ParseResult parsed, Variables variables) {
    parsed.asCommandLineList().stream()
        .filter(CommandLine::isUsageHelpRequested)
        .forEach(HelpPage::layOut);
    Integer helped = CommandLine.executeHelpRequest(parsed);
    if (helped != null) {
      return helped;
    }
    parsed.asCommandLineList().forEach(variables::requireGuards);
    parsed.asCommandLineList().forEach(variables::requireNoPreview);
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
    if (e instanceof RefusedException refused && refused.replayed()) {
      command
          .getErr()
          .println(
              "That is the answer from when this idempotency key was first used. To try again, use a new key.");
    }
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
