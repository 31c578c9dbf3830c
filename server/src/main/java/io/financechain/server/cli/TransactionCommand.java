package io.financechain.server.cli;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Lists;
import io.financechain.client.LedgerException;
import io.financechain.client.Leg;
import io.financechain.client.Outcome;
import io.financechain.client.Receipt;
import io.financechain.client.Write;
import io.financechain.server.cli.output.AuditReports;
import io.financechain.server.cli.output.CommandException;
import io.financechain.server.cli.output.Terminal;
import io.financechain.server.files.FileException;
import io.financechain.server.files.TextFiles;
import io.financechain.server.json.Messages;
import io.financechain.server.refusal.RefusalException;
import io.financechain.v1.BatchRequest;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;

/** `financechain transaction`. */
@Command(
    name = "transaction",
    description =
        "Shows, reverses and refunds transactions, and makes those of several legs or writes.")
final class TransactionCommand {
  @Command(description = "Shows a transaction. 'transactions' searches for them.")
  void show(
      @Parameters(paramLabel = "SEQUENCE", arity = "0..1", description = "The transaction.")
          @Nullable Long sequence,
      @Option(
              names = "--idempotency-key",
              paramLabel = "KEY",
              description = "Find it by its key instead.")
          @Nullable String key,
      @Mixin ClientOptions client) {
    if ((sequence == null) == (key == null)) {
      throw new ParameterException(
          client.spec.commandLine(), "give either a SEQUENCE or --idempotency-key");
    }
    client.show(
        ledger ->
            (key != null
                    ? ledger.transactionByKey(key)
                    : ledger.transaction(requireNonNull(sequence)))
                .proto());
  }

  @Command(description = "Applies legs in order, all or none.")
  void post(
      @Option(
              names = "--leg",
              paramLabel = "FROM TO AMOUNT",
              required = true,
              arity = "3",
              hideParamSyntax = true,
              description = "Repeat it for each leg. FROM or TO is '-' for the world outside.")
          List<String> words,
      @Mixin BookingDate date,
      @Mixin WriteOptions write) {
    write.submit(
        date.of(
            Write.post(Lists.partition(words, 3).stream().map(leg -> leg(leg, write)).toList())));
  }

  @Command(description = "Undoes a transaction, less what has been refunded.")
  void reverse(
      @Parameters(paramLabel = "SEQUENCE", description = "The transaction.") long sequence,
      @Mixin BookingDate date,
      @Mixin WriteOptions write) {
    write.submit(date.of(Write.reverse(sequence)));
  }

  @Command(description = "Gives back part of a transaction.")
  void refund(
      @Parameters(paramLabel = "SEQUENCE", description = "The transaction.") long sequence,
      @Parameters(
              paramLabel = "AMOUNT",
              arity = "1..*",
              converter = Converters.Amount.class,
              description = "One for each of its legs, in order; 0 for a leg that stays.")
          List<BigDecimal> amounts,
      @Mixin BookingDate date,
      @Mixin WriteOptions write) {
    write.submit(date.of(Write.refund(sequence, amounts)));
  }

  @Command(description = "Applies the writes of a file, all or none.")
  void atomic(
      @Parameters(
              paramLabel = "FILE",
              description = "JSON as the API takes it: {\"items\":[{\"transfer\":{...}}]}.")
          Path file,
      @Option(
              names = "--idempotency-key",
              paramLabel = "KEY",
              description =
                  "The items get KEY/0, KEY/1 and so on. They must have no keys of their own.")
          @Nullable String key,
      @Option(names = "--preview", description = "Show what they would do, and write nothing.")
          boolean preview,
      @Mixin ClientOptions client) {
    List<Write> writes = read(file);
    client
        .<List<Receipt>>call(
            ledger -> {
              if (key == null) {
                return preview ? ledger.preview(writes) : ledger.atomic(writes);
              }
              return preview ? ledger.preview(key, writes) : ledger.atomic(key, writes);
            })
        .forEach(client::print);
  }

  @Command(
      description =
          "Applies the writes of a file in order, each with its own outcome. 'import' takes CSV.")
  void batch(
      @Parameters(
              paramLabel = "FILE",
              description = "JSON as the API takes it: {\"items\":[{\"transfer\":{...}}]}.")
          Path file,
      @Mixin ClientOptions client) {
    List<Write> writes = read(file);
    List<Outcome> outcomes = client.call(ledger -> ledger.batch(writes));
    for (int i = 0; i < outcomes.size(); i++) {
      LedgerException failure = outcomes.get(i).failure().orElse(null);
      if (failure == null) {
        client.print(outcomes.get(i).receipt());
      } else {
        client
            .out()
            .println(
                Terminal.safe(
                    client.json
                        ? AuditReports.failure(failure)
                        : "Item " + i + " failed: " + failure.getMessage()));
      }
    }
    long failed = outcomes.stream().filter(outcome -> outcome.failure().isPresent()).count();
    if (failed > 0) {
      throw new CommandException(
          failed
              + " of "
              + outcomes.size()
              + " items failed. The others were applied, and only their keys keep a second run from applying them again");
    }
  }

  @Command(description = "Prints the path from a transaction to the root of a checkpoint.")
  void prove(
      @Parameters(paramLabel = "SEQUENCE", description = "The transaction.") long sequence,
      @Option(
              names = "--size",
              paramLabel = "N",
              defaultValue = "0",
              description = "That of your checkpoint. Default: the latest")
          long size,
      @Mixin ClientOptions client) {
    client.show(ledger -> ledger.proveInclusion(sequence, size));
  }

  /**
   * An empty word is what a script makes of a value that it failed to get, and must not make or
   * burn money.
   */
  private static Leg leg(List<String> words, WriteOptions write) {
    if (words.size() < 3 || words.contains("") || words.subList(0, 2).equals(List.of("-", "-"))) {
      throw new ParameterException(
          write.spec.commandLine(),
          "--leg takes FROM TO AMOUNT, with none empty and at most one '-'");
    }
    BigDecimal amount = write.amount(words.get(2));
    if (words.get(0).equals("-")) {
      return Leg.deposit(words.get(1), amount);
    }
    return words.get(1).equals("-")
        ? Leg.withdraw(words.get(0), amount)
        : Leg.transfer(words.get(0), words.get(1), amount);
  }

  private static List<Write> read(Path file) {
    try {
      BatchRequest request =
          Messages.parse(TextFiles.read(file), BatchRequest.newBuilder()).build();
      if (request.getItemsCount() == 0 || request.getAllFields().size() > 1) {
        throw new IOException("it must have items, and nothing else; --ledger names the ledger");
      }
      return request.getItemsList().stream().map(Write::of).toList();
    } catch (IOException | RefusalException e) {
      throw new FileException("cannot use " + file, e);
    }
  }
}
