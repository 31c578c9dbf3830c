package io.financechain.server.model;

import static io.financechain.server.Items.capture;
import static io.financechain.server.Items.define;
import static io.financechain.server.Items.deposit;
import static io.financechain.server.Items.hold;
import static io.financechain.server.Items.keyed;
import static io.financechain.server.Items.leg;
import static io.financechain.server.Items.open;
import static io.financechain.server.Items.post;
import static io.financechain.server.Items.release;
import static io.financechain.server.Items.reverse;
import static io.financechain.server.Items.status;
import static io.financechain.server.Items.transfer;
import static io.financechain.server.Items.update;
import static io.financechain.server.Items.withdraw;

import io.financechain.v1.AccountStatus;
import io.financechain.v1.BatchItem;
import io.financechain.v1.Leg;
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

  private BatchItem write() {
    return switch (random.nextInt(20)) {
      case 0, 1, 2 -> deposit(account(), amount(), random.nextInt(5) == 0 ? asset() : "");
      case 3 -> withdraw(account(), amount());
      case 4, 5, 6 -> transfer(account(), account(), amount());
      case 7, 8 ->
          post(Stream.generate(this::anyLeg).limit(1 + random.nextInt(3)).toArray(Leg[]::new));
      case 9, 10 -> reverse(Math.max(1, history.acknowledged() + 3 - random.nextInt(12)));
      case 11 -> hold(account(), account(), amount());
      case 12, 13 -> hold(account(), account(), amount(), 1 + random.nextInt(20));
      case 14, 15 -> capture(history.recentHold(random), random.nextBoolean() ? "" : amount());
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

  private Leg anyLeg() {
    int kind = random.nextInt(5);
    return leg(kind == 0 ? "" : account(), kind == 1 ? "" : account(), amount());
  }

  /** The accounts in use drift, so that new ones keep being opened. */
  private String account() {
    return "a" + (history.acknowledged() / 40 + random.nextInt(7));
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
