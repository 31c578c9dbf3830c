package io.financechain.server.cli;

import com.google.protobuf.util.Timestamps;
import io.financechain.client.Hold;
import io.financechain.client.ProtoValue;
import io.financechain.client.Receipt;
import io.financechain.client.Write;
import io.financechain.server.app.ProofOptions;
import io.financechain.server.cli.output.Table;
import io.financechain.server.cli.output.Terminal;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;

/** `financechain hold`. */
@Command(name = "hold", description = "Sets money aside, and then pays, changes or frees it.")
final class HoldCommand {
  private static final String HOLD_ID =
      "The hold's id, which is the sequence of the transaction that placed it.";

  @Command(
      description = "Sets money aside for a payee. The transaction's sequence is the hold's id.")
  void place(
      @Parameters(paramLabel = "FROM", description = "The account that pays.") String from,
      @Parameters(paramLabel = "TO", description = "The account that a capture pays.") String to,
      @Parameters(
              paramLabel = "AMOUNT",
              converter = Converters.Amount.class,
              description = "A decimal such as 10.50.")
          BigDecimal amount,
      @Option(
              names = "--expires-in",
              paramLabel = "DURATION",
              converter = ProofOptions.Interval.class,
              description = "Such as 15m, 1h or 7d. Default: never")
          @Nullable Duration expiresIn,
      @Mixin WriteOptions write) {
    write.submit(
        expiresIn == null
            ? Write.placeHold(from, to, amount)
            : Write.placeHold(from, to, amount, expiresIn),
        receipt -> placed(receipt, amount));
  }

  @Command(
      name = "place-external",
      description = "Sets money aside for a payout. A capture takes it out of the ledger.")
  void placeExternal(
      @Parameters(paramLabel = "FROM", description = "The account that pays.") String from,
      @Parameters(
              paramLabel = "AMOUNT",
              converter = Converters.Amount.class,
              description = "A decimal such as 10.50.")
          BigDecimal amount,
      @Option(
              names = "--expires-in",
              paramLabel = "DURATION",
              converter = ProofOptions.Interval.class,
              description = "Such as 15m, 1h or 7d. Default: never")
          @Nullable Duration expiresIn,
      @Mixin WriteOptions write) {
    write.submit(
        expiresIn == null
            ? Write.placeExternalHold(from, amount)
            : Write.placeExternalHold(from, amount, expiresIn),
        receipt -> placed(receipt, amount));
  }

  private static String placed(Receipt receipt, BigDecimal amount) {
    return "It placed hold %s, which set %s of that balance aside."
        .formatted(receipt.sequence(), amount.toPlainString());
  }

  @Command(description = "Pays a hold, and frees what is left of it.")
  void capture(
      @Parameters(paramLabel = "HOLD", description = HOLD_ID) long hold,
      @Parameters(
              paramLabel = "AMOUNT",
              arity = "0..1",
              converter = Converters.Amount.class,
              description = "Default: all that is held")
          @Nullable BigDecimal amount,
      @Option(names = "--keep-open", description = "Keep the rest held.") boolean keepOpen,
      @Mixin BookingDate date,
      @Mixin WriteOptions write) {
    Write capture = amount == null ? Write.captureHold(hold) : Write.captureHold(hold, amount);
    write.submit(date.of(keepOpen ? capture.keepingOpen() : capture));
  }

  @Command(description = "Changes a hold's amount, its expiry, or both.")
  void adjust(
      @Parameters(paramLabel = "HOLD", description = HOLD_ID) long hold,
      @Option(
              names = "--amount",
              paramLabel = "AMOUNT",
              converter = Converters.Amount.class,
              description = "What is held from now on.")
          @Nullable BigDecimal amount,
      @Option(
              names = "--expires-in",
              paramLabel = "DURATION",
              converter = ProofOptions.Interval.class,
              description = "From now, such as 15m, 1h or 7d.")
          @Nullable Duration expiresIn,
      @Mixin WriteOptions write) {
    if (amount != null) {
      write.submit(
          expiresIn == null
              ? Write.adjustHold(hold, amount)
              : Write.adjustHold(hold, amount, expiresIn));
    } else if (expiresIn != null) {
      write.submit(Write.adjustHold(hold, expiresIn));
    } else {
      throw new ParameterException(write.spec.commandLine(), "give --amount, --expires-in or both");
    }
  }

  @Command(description = "Frees what is left of a hold.")
  void release(
      @Parameters(paramLabel = "HOLD", description = HOLD_ID) long hold,
      @Mixin WriteOptions write) {
    write.submit(Write.releaseHold(hold));
  }

  @Command(description = "Shows a hold, open or ended.")
  void show(
      @Parameters(paramLabel = "HOLD", description = HOLD_ID) long hold,
      @Mixin ClientOptions client) {
    client.show(ledger -> ledger.hold(hold).proto());
  }

  @Command(description = "Lists the open holds on an account's money.")
  void list(
      @Parameters(paramLabel = "ACCOUNT", description = "The account.") String account,
      @Option(names = "--incoming", description = "List those that it may capture instead.")
          boolean incoming,
      @Mixin ClientOptions client) {
    client.list(
        ledger ->
            (incoming ? ledger.incomingHolds(account) : ledger.holds(account))
                .map(ProtoValue::proto),
        new Table(" HOLD", "FROM", "TO", " REMAINING", "ASSET", "EXPIRES", "METADATA"),
        row ->
            List.of(
                row.getHoldId(),
                row.getOrigin(),
                row.getDestination(),
                Hold.of(row).remaining().toPlainString(),
                row.getAsset(),
                row.hasExpiresAt() ? Timestamps.toString(row.getExpiresAt()) : "never",
                Terminal.pairs(row.getMetadataMap())));
  }
}
