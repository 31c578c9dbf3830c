package io.financechain.server.cli;

import io.financechain.client.ProtoValue;
import io.financechain.server.cli.output.StandardOutput;
import io.financechain.server.cli.output.Terminal;
import io.financechain.server.cli.output.TransactionLines;
import io.financechain.v1.Transaction;
import java.io.PrintWriter;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.Locale;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** `financechain watch`. */
@Command(
    name = "watch",
    description =
        "Prints transactions, past and then live, until Ctrl-C. It outlasts a restart of the server.")
final class WatchCommand implements Runnable {
  @Spec CommandSpec spec;

  @Option(
      names = "--account",
      defaultValue = "",
      paramLabel = "ACCOUNT",
      description = "Only those that touch this account.")
  String account;

  @Option(
      names = "--after",
      defaultValue = "0",
      paramLabel = "SEQUENCE",
      description = "Start after this transaction. Default: 0")
  long after;

  @Option(names = "--live", description = "Start after the latest transaction.")
  boolean live;

  @Option(names = "--count", paramLabel = "N", description = "Stop after so many.")
  long count = Long.MAX_VALUE;

  @Mixin ClientOptions client;

  @Override
  public void run() {
    PrintWriter out = spec.commandLine().getOut();
    client.callPatiently(
        ledger -> {
          try (Stream<Transaction> all =
              ledger
                  .watch(live ? ledger.ledger().getSequence() : after, account)
                  .map(ProtoValue::proto)) {
            all.limit(Math.max(0, count))
                .forEach(
                    transaction -> {
                      out.println(
                          client.json
                              ? Terminal.json(transaction)
                              : Terminal.safe(line(transaction)));
                      StandardOutput.check(out);
                    });
          }
          return true;
        });
  }

  private static String line(Transaction transaction) {
    return String.format(
            Locale.ROOT,
            "%8d  %s  %-14s  %s  %s",
            transaction.getSequence(),
            Terminal.time(
                Instant.ofEpochSecond(transaction.getTime().getSeconds()), ZoneOffset.UTC),
            Terminal.type(transaction),
            TransactionLines.what(transaction),
            Terminal.pairs(transaction.getMetadataMap()))
        .stripTrailing();
  }
}
