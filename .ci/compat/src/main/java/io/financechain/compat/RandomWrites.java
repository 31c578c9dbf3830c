package io.financechain.compat;

import com.google.common.collect.ImmutableList;
import com.google.errorprone.annotations.FormatMethod;
import com.google.errorprone.annotations.FormatString;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Draws the writes for one ledger. Most are valid, and act on what is there. */
final class RandomWrites {
  /** The last two are one id, composed and not. */
  private static final ImmutableList<String> DOLLAR_ACCOUNTS =
      ImmutableList.of(
          "alice", "bob", "vault", "shop:till", "shop:safe", "a/b c", "007", "z\u00e9", "ze\u0301");

  private static final ImmutableList<String> ODD_ACCOUNTS =
      ImmutableList.of("yen", "yen:2", "points", "Alice", " alice", "", "x".repeat(129));
  private static final ImmutableList<String> ODD_AMOUNTS =
      ImmutableList.of("0", "0.001", "010.500", "-1", "1e2", "1,5", "", "99999999", "9".repeat(39));
  private static final ImmutableList<String> ASSETS =
      ImmutableList.of("USD", "JPY", "EUR", "PTS", "GOLD", "usd");

  private final Random random;
  private final List<Long> holds = new ArrayList<>();
  private long latest;

  /** A write as a line of a script has it. */
  record Write(String method, String request) {}

  RandomWrites(Random random, long latest) {
    this.random = random;
    this.latest = latest;
  }

  void sawTransaction(long sequence) {
    latest = Math.max(latest, sequence);
  }

  void sawHold(long id) {
    holds.add(id);
  }

  Write next() {
    return switch (random.nextInt(20)) {
      case 0, 1, 2 ->
          write(
              "Deposit",
              "destination: '%s', amount: '%s', asset: '%s'",
              account(),
              amount(),
              asset());
      case 3, 4 -> write("Withdraw", "origin: '%s', amount: '%s'", account(), amount());
      case 5, 6, 7, 8 -> write("Transfer", "%s", payment());
      case 9, 10 ->
          write(
              "Post",
              "legs: [%s]",
              Stream.generate(this::leg).limit(random.nextInt(5)).collect(Collectors.joining(",")));
      case 11 -> write("Reverse", "sequence: %s", sequence());
      case 12, 13 ->
          write(
              "PlaceHold", "%s%s", payment(), pick(List.of("", ", expires_in: '86400.0000005s'")));
      case 14, 15 ->
          write("CaptureHold", "hold_id: %s, amount: '%s'", hold(), oneIn(2) ? "" : amount());
      case 16 -> write("ReleaseHold", "hold_id: %s", hold());
      case 17 ->
          write("OpenAccount", "account_id: '%s', asset: '%s', %s", guest(), asset(), setting());
      case 18 -> update();
      default -> write("DefineAsset", "code: '%s', scale: %s", pick(ASSETS), random.nextInt(21));
    };
  }

  /** Only guests are closed, frozen or locked at will, or the mix would soon be all refusals. */
  private Write update() {
    if (oneIn(2)) {
      return write(
          "UpdateAccount",
          "account_id: '%s', %s",
          guest(),
          oneIn(2) ? setting() : "status: " + pick(List.of("ACTIVE", "FROZEN", "CLOSED")));
    }
    return write(
        "UpdateAccount",
        "account_id: '%s', %s",
        account(),
        pick(
            List.of(
                "overdraft_limit: '75'",
                "update_mask: overdraftLimit",
                "account_metadata: {tier: gold}")));
  }

  private String setting() {
    return switch (random.nextInt(4)) {
      case 0 -> "owner_key: '" + Owners.publicKey(random.nextInt(2)) + "'";
      case 1 -> "account_metadata: {b: '2', a: '" + random.nextInt(9) + "'}";
      default -> "overdraft_limit: '" + amount() + "'";
    };
  }

  String payment() {
    return "origin: '"
        + account()
        + "', destination: '"
        + account()
        + "', amount: '"
        + amount()
        + "'";
  }

  private String leg() {
    return "{origin: '%s', destination: '%s', amount: '%s', asset: '%s'}"
        .formatted(oneIn(4) ? "" : account(), oneIn(5) ? "" : account(), amount(), asset());
  }

  String account() {
    return oneIn(6) ? guest() : pick(oneIn(12) ? ODD_ACCOUNTS : DOLLAR_ACCOUNTS);
  }

  /** Returns one of a few ids, which move on as the ledger grows. */
  private String guest() {
    return pick(List.of("guest:", "shop:guest:")) + (latest / 60 + random.nextInt(3));
  }

  String amount() {
    return oneIn(12)
        ? pick(ODD_AMOUNTS)
        : random.nextInt(oneIn(4) ? 400 : 40) + pick(List.of("", "", ".5", ".25", ".07"));
  }

  private String asset() {
    return oneIn(8) ? pick(ASSETS) : "";
  }

  long sequence() {
    return oneIn(2) ? Math.max(0, latest + 1 - random.nextInt(8)) : random.nextLong(latest + 1);
  }

  long hold() {
    return holds.isEmpty() || oneIn(8)
        ? sequence()
        : holds.get(holds.size() - 1 - random.nextInt(Math.min(holds.size(), oneIn(4) ? 99 : 4)));
  }

  boolean oneIn(int chances) {
    return random.nextInt(chances) == 0;
  }

  <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  @FormatMethod
  private static Write write(String method, @FormatString String fields, Object... values) {
    return new Write(method, "{" + String.format(Locale.ROOT, fields, values) + "}");
  }
}
