package io.financechain.server.cli;

import com.google.common.base.Joiner;
import io.financechain.server.access.Caller;
import io.financechain.server.access.Scope;
import io.financechain.server.api.auth.TokenFile;
import io.financechain.server.api.auth.TokenFile.Token;
import io.financechain.server.cli.output.StandardOutput;
import io.financechain.server.cli.output.Table;
import io.financechain.server.json.Json;
import io.financechain.server.refusal.RefusalException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;
import picocli.CommandLine.TypeConversionException;

/** `financechain token`. */
@Command(
    name = "token",
    description =
        "Makes, lists and revokes the tokens of 'serve --auth'. A running server follows at once.")
final class TokenCommand {
  @Spec CommandSpec spec;

  /** The flag that each of these commands has. */
  static final class FileOption {
    @Option(names = "--auth", required = true, paramLabel = "FILE", description = "The auth file.")
    Path auth;
  }

  /** Reads `--rate`. */
  static final class Rate implements ITypeConverter<BigDecimal> {
    @Override
    public BigDecimal convert(String text) {
      try {
        return Caller.parseRate(text);
      } catch (RefusalException e) {
        throw new TypeConversionException(e.getMessage());
      }
    }
  }

  @Command(description = "Prints a new token, which cannot be shown again.")
  void create(
      @Mixin FileOption file,
      @Option(
              names = "--name",
              required = true,
              paramLabel = "NAME",
              description = "The journal records it as the actor.")
          String name,
      @Option(
              names = "--scope",
              required = true,
              split = ",",
              paramLabel = "SCOPE",
              description = "Any of read, write, deposit, metrics and admin. None implies another.")
          List<Scope> scopes,
      @Option(
              names = "--accounts",
              paramLabel = "PREFIX",
              description =
                  "Limit it to the accounts whose id starts so. Repeat the flag for more.")
          @Nullable List<String> prefixes,
      @Option(
              names = {"--ledgers", "--ledger"},
              split = ",",
              paramLabel = "LEDGER",
              description = "Limit it to these ledgers.")
          @Nullable List<String> ledgers,
      @Option(
              names = "--namespace",
              defaultValue = "",
              paramLabel = "NAMESPACE",
              description = "Keep its idempotency keys apart from those of other namespaces.")
          String namespace,
      @Option(
              names = "--rate",
              converter = Rate.class,
              paramLabel = "WRITES_A_SECOND",
              description = "Limit its writes. Each item of a batch counts.")
          @Nullable BigDecimal rate) {
    if (ledgers != null && ledgers.isEmpty()) {
      throw new ParameterException(
          spec.commandLine(), "--ledgers names none; leave it out for a token that covers all");
    }
    Caller caller =
        new Caller(
            name,
            Set.copyOf(scopes),
            prefixes == null ? List.of() : prefixes,
            namespace,
            ledgers == null ? List.of() : ledgers,
            rate);
    spec.commandLine().getOut().println(new TokenFile(file.auth).create(caller));
    StandardOutput.check(spec.commandLine().getOut());
  }

  @Command(description = "Lists the tokens.")
  void list(
      @Mixin FileOption file,
      @Option(names = "--json", description = "Print a JSON object a line.") boolean json) {
    Table table =
        new Table("NAME", "SCOPES", "LEDGERS", "ACCOUNTS", "NAMESPACE", "CREATED", "RATE");
    for (Token token : new TokenFile(file.auth).read()) {
      Caller caller = token.caller();
      if (json) {
        spec.commandLine()
            .getOut()
            .println(
                "{\"name\":%s,\"scopes\":%s,\"ledgers\":%s,\"accounts\":%s,\"namespace\":%s,\"created\":%s,\"emptied\":%s,\"rate\":%s}"
                    .formatted(
                        Json.quote(caller.name()),
                        Json.quote(caller.scopes()),
                        Json.quote(caller.ledgers()),
                        Json.quote(caller.prefixes()),
                        Json.quote(caller.namespace()),
                        Json.quote(token.created()),
                        Json.quote(token.emptied()),
                        token.rate()));
      }
      table.add(
          caller.name(),
          Joiner.on(',').join(caller.scopes()),
          caller.ledgers().isEmpty()
              ? allOrNone(token, Token.LEDGERS)
              : String.join(",", caller.ledgers()),
          caller.isLimited()
              ? String.join("* ", caller.prefixes()) + "*"
              : allOrNone(token, Token.ACCOUNTS),
          caller.namespace(),
          token.created(),
          token.rate() == null ? "any" : token.rate() + "/s");
    }
    if (!json) {
      table.print(spec.commandLine().getOut());
    }
  }

  private static String allOrNone(Token token, String limit) {
    return token.emptied().contains(limit) ? "none" : "all";
  }

  @Command(description = "Revokes a token.")
  void revoke(
      @Mixin FileOption file,
      @Option(names = "--name", hidden = true) @Nullable String flag,
      @Parameters(
              arity = "0..1",
              paramLabel = "NAME",
              description = "The token's name; --name gives it too.")
          @Nullable String word) {
    String name = word != null ? word : flag;
    if (name == null) {
      throw new ParameterException(spec.commandLine(), "give the NAME of the token to revoke");
    }
    new TokenFile(file.auth).revoke(name);
    spec.commandLine().getErr().println("Revoked " + name);
  }
}
