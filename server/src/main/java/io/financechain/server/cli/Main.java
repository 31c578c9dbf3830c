package io.financechain.server.cli;

import com.google.common.base.Ascii;
import com.google.common.base.Strings;
import io.financechain.server.store.StorageException;
import java.io.PrintWriter;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.bridge.SLF4JBridgeHandler;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.OptionSpec;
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
      ExportCommand.class,
      VerifyCommand.class,
      KeygenCommand.class
    },
    footer = {
      "",
      "Every flag has a variable: --default-asset is FINANCECHAIN_DEFAULT_ASSET.",
      "Exit status: 0 done, 1 refused or failed, 2 wrong usage."
    })
public final class Main {
  private Main() {}

  public static void main(String[] args) {
    // Both copies of Netty would take a stack trace for one buffer in 128.
    System.getProperties().putIfAbsent("io.netty.leakDetection.level", "disabled");
    System.getProperties()
        .putIfAbsent("io.grpc.netty.shaded.io.netty.leakDetection.level", "disabled");
    // gRPC logs through java.util.logging.
    SLF4JBridgeHandler.removeHandlersForRootLogger();
    SLF4JBridgeHandler.install();
    System.exit(commandLine(System.getenv()).execute(args));
  }

  /** Returns the command with its flags' defaults taken from an environment. */
  public static CommandLine commandLine(Map<String, String> environment) {
    return new CommandLine(new Main())
        .setDefaultValueProvider(argument -> fromEnvironment(argument, environment))
        .setExpandAtFiles(false)
        .setParameterExceptionHandler(Main::wrongUsage)
        .setExecutionExceptionHandler(Main::failed);
  }

  private static @Nullable String fromEnvironment(
      ArgSpec argument, Map<String, String> environment) {
    if (!(argument instanceof OptionSpec option) || option.usageHelp() || option.versionHelp()) {
      return null;
    }
    String name =
        "FINANCECHAIN_" + Ascii.toUpperCase(option.longestName().substring(2).replace('-', '_'));
    return Strings.emptyToNull(environment.get(name));
  }

  private static int wrongUsage(ParameterException e, String[] args) {
    PrintWriter err = e.getCommandLine().getErr();
    err.println("financechain: " + e.getMessage());
    err.println("Try '" + e.getCommandLine().getCommandSpec().qualifiedName() + " --help'.");
    return CommandLine.ExitCode.USAGE;
  }

  private static int failed(Exception e, CommandLine command, ParseResult parsed) throws Exception {
    if (!(e instanceof CommandException || e instanceof StorageException)) {
      throw e;
    }
    command.getErr().println("financechain: " + e.getMessage());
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
