package io.financechain.server.cli;

import java.io.PrintWriter;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.TypeConversionException;
import picocli.CommandLine.UnmatchedArgumentException;

/** Says what is wrong with a command's words, in its user's terms. */
final class WrongUsage {
  private WrongUsage() {}

  static int report(ParameterException e, String[] args) {
    PrintWriter err = e.getCommandLine().getErr();
    err.println("financechain: " + cause(e));
    err.println("Try '" + e.getCommandLine().getCommandSpec().qualifiedName() + " --help'.");
    return CommandLine.ExitCode.USAGE;
  }

  static long wholeNumber(String word) {
    try {
      return Long.parseLong(word);
    } catch (NumberFormatException e) {
      throw new TypeConversionException("'" + word + "' is not a whole number such as 12");
    }
  }

  private static String cause(ParameterException e) {
    String message = String.valueOf(e.getMessage()).replace("option option", "option");
    String commands = String.join(", ", e.getCommandLine().getSubcommands().keySet());
    if (commands.isEmpty()) {
      return message;
    }
    List<String> unknown =
        e instanceof UnmatchedArgumentException words ? words.getUnmatched() : List.of();
    if (unknown.isEmpty()) {
      return message + "; choose from " + commands;
    }
    return unknown.get(0).startsWith("-")
        ? "'" + unknown.get(0) + "' is no flag here; a command's flags come after its name"
        : "'" + unknown.get(0) + "' is no command; choose from " + commands;
  }
}
