package io.financechain.server.model;

import static io.financechain.server.Items.adjust;
import static io.financechain.server.Items.atomic;
import static io.financechain.server.Items.capture;
import static io.financechain.server.Items.capturePart;
import static io.financechain.server.Items.define;
import static io.financechain.server.Items.deposit;
import static io.financechain.server.Items.externalHold;
import static io.financechain.server.Items.fallingBack;
import static io.financechain.server.Items.hold;
import static io.financechain.server.Items.keyed;
import static io.financechain.server.Items.leg;
import static io.financechain.server.Items.onlyIf;
import static io.financechain.server.Items.open;
import static io.financechain.server.Items.post;
import static io.financechain.server.Items.refund;
import static io.financechain.server.Items.release;
import static io.financechain.server.Items.reverse;
import static io.financechain.server.Items.status;
import static io.financechain.server.Items.strict;
import static io.financechain.server.Items.transfer;
import static io.financechain.server.Items.upTo;
import static io.financechain.server.Items.update;
import static io.financechain.server.Items.with;
import static io.financechain.server.Items.withdraw;

import com.google.protobuf.Timestamp;
import com.google.protobuf.util.Timestamps;
import io.financechain.server.Items;
import io.financechain.v1.AccountStatus;
import io.financechain.v1.BatchItem;
import io.financechain.v1.Leg;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;

/** Random writes of every kind, over so few accounts and keys that they collide. */
final class Workload {
  private final Random random;
  private final History history;

  Workload(long seed, History history) {
    this.random = new Random(seed);
    this.history = history;
  }

  BatchItem next() {
    BatchItem earlier = history.recentWrite(random);
    int roll = random.nextInt(100);
    if (earlier != null && roll < 10) {
      return earlier;
    }
    if (earlier != null && roll < 13) {
      return keyed(History.keyOf(earlier), write());
    }
    return roll < 70 ? keyed("k" + random.nextLong(), write()) : write();
  }

  /** Returns a write or a group, with no key. */
  BatchItem write() {
    if (random.nextInt(8) > 0) {
      return single();
    }
    long next = history.acknowledged() + 1;
    return switch (random.nextInt(4)) {
      // These act on their own first item, unless another write gets that sequence.
      case 0 -> atomic(hold(account(), account(), "2"), capturePart(next, "1"), single());
      case 1 -> atomic(deposit(account(), "3"), refund(next, "1"), reverse(next));
      default -> atomic(Stream.generate(this::single).limit(1 + random.nextInt(3)).toList());
    };
  }

  private BatchItem single() {
    BatchItem item = withNotes(random.nextInt(3) == 0 ? ofVersionTwo() : ofVersionOne());
    return switch (random.nextInt(24)) {
      case 0 -> onlyIf(item, account(), "height", random.nextInt(4));
      case 1 -> onlyIf(item, account(), "min_available", pick("-3", "0", "0.5", "4"));
      case 2 -> onlyIf(item, account(), "max_balance", pick("0", "5", "30.5"));
      default -> item;
    };
  }

  /** Gives some writes metadata, and some a date. */
  private BatchItem withNotes(BatchItem plain) {
    BatchItem item = plain;
    for (String field : List.of("metadata", "account_metadata", "effective_at")) {
      if (Items.request(item).getDescriptorForType().findFieldByName(field) != null
          && random.nextInt(field.equals("account_metadata") ? 2 : 3) == 0) {
        item = with(item, field, field.equals("effective_at") ? time() : pairs());
      }
    }
    return item;
  }

  Map<String, String> pairs() {
    return pick(
        Map.of("order", "" + random.nextInt(4)),
        Map.of("via", pick("web", "")),
        Map.of("order", "" + random.nextInt(2), "via", "web"));
  }

  /** Returns a time that is mostly a little before the clock's. */
  private Timestamp time() {
    long steps = pick(-1, 0, 0, 1, 2, 5, 9, 40, 400);
    return Timestamps.fromMicros(history.clockMicros() - steps * History.CLOCK_STEP_MICROS);
  }

  private BatchItem ofVersionOne() {
    return switch (random.nextInt(20)) {
      case 0, 1, 2 -> deposit(account(), amount(), random.nextInt(5) == 0 ? asset() : "");
      case 3 -> withdraw(account(), amount());
      case 4, 5, 6 -> transfer(account(), account(), amount());
      case 7, 8 ->
          post(Stream.generate(this::anyLeg).limit(1 + random.nextInt(3)).toArray(Leg[]::new));
      case 9, 10 -> reverse(Math.max(1, history.acknowledged() + 3 - random.nextInt(12)));
      case 11 -> hold(account(), account(), amount());
      case 12, 13 -> hold(account(), account(), amount(), 1 + random.nextInt(20));
      case 14, 15 -> capture(history.recentHold(random), amountOrNone());
      case 16 -> release(history.recentHold(random));
      case 17 ->
          random.nextInt(4) == 0
              ? define("GEM" + random.nextInt(2), random.nextInt(4))
              : open(account(), asset(), amount());
      case 18 -> update(account(), "overdraft_limit", amount());
      default ->
          status(
              account(),
              pick(
                  AccountStatus.ACTIVE,
                  AccountStatus.ACTIVE,
                  AccountStatus.FROZEN,
                  AccountStatus.CLOSED));
    };
  }

  private BatchItem ofVersionTwo() {
    History.Payment paid = history.recentPayment(random);
    String[] origins = distinctAccounts();
    return switch (random.nextInt(17)) {
      case 0 -> upTo(withdraw(account(), amountOrNone()));
      case 1 -> upTo(transfer(account(), account(), amountOrNone()));
      case 2, 3 ->
          with(
              fallingBack(
                  transfer(origins[0], account(), amount()),
                  Arrays.copyOfRange(origins, 1, origins.length)),
              "up_to",
              random.nextInt(3) == 0);
      case 4, 5, 6 ->
          refund(
              paid.sequence(),
              Stream.generate(() -> pick("0", "0.25", "1", "2"))
                  .limit(paid.legs())
                  .toArray(String[]::new));
      case 7 -> refund(Math.max(1, history.acknowledged() + 2 - random.nextInt(8)), amount());
      case 8 -> reverse(paid.sequence());
      case 9, 10 -> capturePart(history.recentHold(random), amountOrNone());
      case 11 -> adjust(history.recentHold(random), amount(), 0);
      case 12 -> adjust(history.recentHold(random), amountOrNone(), 1 + random.nextInt(20));
      case 13 -> externalHold(account(), amount());
      case 14 -> open(account(), "", amount());
      case 15 -> Items.closeBefore(Timestamps.toString(time()));
      default -> strict(random.nextInt(5) == 0);
    };
  }

  private Leg anyLeg() {
    int kind = random.nextInt(7);
    String[] origins = distinctAccounts();
    Leg.Builder leg =
        leg(kind == 0 ? "" : origins[0], kind == 1 ? "" : account(), amount()).toBuilder();
    return leg.setExternal(kind < 2 && random.nextInt(4) > 0)
        .setUpTo(kind == 2)
        .addAllFallbackOrigins(kind == 3 ? List.of(origins[1]) : List.of())
        .build();
  }

  private String[] distinctAccounts() {
    return Stream.generate(this::account)
        .distinct()
        .limit(2 + random.nextInt(2))
        .toArray(String[]::new);
  }

  private String amountOrNone() {
    return random.nextBoolean() ? "" : amount();
  }

  /** The accounts in use drift, so that new ones keep being opened. */
  String account() {
    long number = history.acknowledged() / 40 + random.nextInt(7);
    return (number % 3 == 0 ? "shop:" : "user:") + number % 2 + ":" + number;
  }

  private String asset() {
    return pick("", "USD", "USD", "JPY", "GEM0", "GEM1");
  }

  private String amount() {
    return pick("0", "1", "2", "3", "5.0", "8", "20", "0.25", "1.005");
  }

  @SafeVarargs
  private <T> T pick(T... choices) {
    return choices[random.nextInt(choices.length)];
  }
}
