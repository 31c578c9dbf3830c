package io.financechain.server.cli;

import io.financechain.client.LedgerClient;
import io.financechain.client.LedgerException;
import io.financechain.format.Proposals;
import io.financechain.format.VerificationException;
import io.financechain.server.cli.output.CommandException;
import io.financechain.server.webhook.Deliveries;
import io.financechain.server.webhook.Receiver;
import io.financechain.server.webhook.Secrets;
import io.financechain.v1.Transaction;
import java.net.URI;
import java.net.http.HttpRequest;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** `financechain webhook`. */
@Command(
    name = "webhook",
    description =
        "Posts each transaction to a URL, signed, in order and at least once, until Ctrl-C.")
final class WebhookCommand implements Runnable {
  @Spec CommandSpec spec;

  @Option(
      names = "--url",
      required = true,
      paramLabel = "URL",
      description = "The receiver. It answers 2xx once it has kept a transaction.")
  String url;

  @Option(
      names = "--secret-file",
      required = true,
      paramLabel = "FILE",
      description = "Has the whsec_ secret; during a rotation two, one a line.")
  List<Path> secretFiles;

  @Option(
      names = "--cursor",
      required = true,
      paramLabel = "FILE",
      description = "Where it keeps how far it has come.")
  Path cursor;

  @Option(
      names = "--after",
      defaultValue = "0",
      paramLabel = "SEQUENCE",
      description = "While there is no cursor, start after this transaction. Default: 0")
  long after;

  @Option(
      names = "--account-prefix",
      paramLabel = "PREFIX",
      description = "Only those on the chain of an account whose id starts so. Repeat it for more.")
  List<String> prefixes = new ArrayList<>();

  @Option(
      names = "--type",
      converter = Converters.TransactionType.class,
      split = ",",
      paramLabel = "TYPE",
      description = "Only those of a type, such as deposit. Repeat it for more.")
  List<Transaction.Type> types = new ArrayList<>();

  @Mixin ClientOptions client;

  @Override
  public void run() {
    if (after < 0) {
      throw new ParameterException(spec.commandLine(), "--after must not be negative");
    }
    if (prefixes.stream().anyMatch(String::isBlank)) {
      throw new ParameterException(
          spec.commandLine(), "--account-prefix is empty; leave it out to send all");
    }
    prefixes = prefixes.stream().map(Proposals::accountId).toList();
    Deliveries deliveries =
        new Deliveries(
            new Receiver(checkedUrl(), new Secrets(secretFiles), client.timeout),
            cursor,
            after,
            this::isWanted);
    UntilStopped.run("webhook", () -> deliver(deliveries), deliveries::stop);
  }

  private void deliver(Deliveries deliveries) {
    try (LedgerClient ledger = client.connect()) {
      deliveries.run(ledger);
    } catch (VerificationException e) {
      throw new CommandException("stopped: " + e.getMessage(), e);
    } catch (LedgerException e) {
      throw client.explained(e);
    }
  }

  private boolean isWanted(Transaction transaction) {
    return (types.isEmpty() || types.contains(transaction.getType()))
        && (prefixes.isEmpty()
            || transaction.getBlocksList().stream()
                .anyMatch(block -> prefixes.stream().anyMatch(block.getAccountId()::startsWith)));
  }

  private URI checkedUrl() {
    try {
      URI checked = HttpRequest.newBuilder(URI.create(url)).build().uri();
      if (checked.getRawUserInfo() != null) {
        throw new ParameterException(
            spec.commandLine(),
            "--url cannot have a user or a password; the signature shows who sends");
      }
      return checked;
    } catch (IllegalArgumentException e) {
      throw new ParameterException(
          spec.commandLine(),
          "--url must be an http or https URL, such as https://shop.example/ledger",
          e);
    }
  }
}
