package io.financechain.server.cli;

import com.google.common.base.Ascii;
import io.financechain.client.ProtoValue;
import io.financechain.server.cli.output.StandardOutput;
import io.financechain.server.cli.output.StatementLines;
import io.financechain.server.cli.output.Terminal;
import io.financechain.v1.HoldTerms;
import io.financechain.v1.Leg;
import io.financechain.v1.Transaction;
import java.io.PrintWriter;
import java.util.Locale;
import java.util.StringJoiner;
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
    StringJoiner what = new StringJoiner("; ");
    for (Leg leg : transaction.getLegsList()) {
      what.add(movement(leg.getAmount(), leg.getAsset(), leg.getOrigin(), leg.getDestination()));
    }
    if (transaction.hasHold() && transaction.getLegsCount() == 0) {
      HoldTerms hold =
          transaction.hasHoldAfter() ? transaction.getHoldAfter() : transaction.getHold();
      what.add(
          movement(hold.getAmount(), hold.getAsset(), hold.getOrigin(), hold.getDestination()));
    }
    return String.format(
            Locale.ROOT,
            "%8d  %s  %-14s  %s%s%s  %s",
            transaction.getSequence(),
            StatementLines.time(transaction.getTime()),
            Ascii.toLowerCase(transaction.getType().name()),
            what,
            transaction.getAccount().getAccountId(),
            transaction.getAsset().getCode(),
            Terminal.pairs(transaction.getMetadataMap()))
        .stripTrailing();
  }

  private static String movement(String amount, String asset, String origin, String destination) {
    return amount
        + " "
        + asset
        + (origin.isEmpty() ? "" : " from " + origin)
        + (destination.isEmpty() ? "" : " to " + destination);
  }
}
