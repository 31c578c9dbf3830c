package io.financechain.load;

import com.google.protobuf.Timestamp;
import io.financechain.format.Micros;
import io.financechain.v1.GetBalanceRequest;
import io.financechain.v1.GetTransactionRequest;
import io.financechain.v1.LedgerServiceGrpc;
import io.financechain.v1.ListBlocksRequest;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.BiConsumer;
import java.util.function.IntSupplier;
import java.util.function.LongFunction;
import java.util.function.Supplier;
import org.apache.commons.math3.distribution.ZipfDistribution;

/** What callers ask for. */
final class Workloads {
  private static final long PLENTY = 1_000_000_000;

  private Workloads() {}

  /** What to do to a ledger: first outside the timing, and then as each caller. */
  record Workload(boolean writes, BiConsumer<Bank, Shape> setUp, Callers callers) {}

  /** Makes one caller. */
  interface Callers {
    Driver.Caller make(Connections server, Bank bank, Shape shape);
  }

  /** How the payee of a transfer is chosen. Its payer is any other account. */
  enum Payees {
    UNIFORM,
    HOT,
    ZIPF;

    IntSupplier among(int accounts) {
      ZipfDistribution zipf = new ZipfDistribution(accounts, 0.99);
      return switch (this) {
        case UNIFORM -> () -> random(accounts);
        case HOT -> () -> 0;
        case ZIPF -> () -> zipf.sample() - 1;
      };
    }
  }

  static Workload transfers(Payees payees) {
    return new Workload(
        true,
        Workloads::fundAll,
        (server, bank, shape) -> {
          Supplier<Transfer> transfers = transfers(bank, shape, payees, shape.keys()::next);
          return shape.batchSize() == 1
              ? server.unary(LedgerServiceGrpc.getTransferMethod(), () -> transfers.get().request())
              : server.batches(shape.batchSize(), transfers);
        });
  }

  private static Supplier<Transfer> transfers(
      Bank bank, Shape shape, Payees payees, Supplier<String> keys) {
    IntSupplier payee = payees.among(shape.accounts());
    return () -> {
      int to = payee.getAsInt();
      return new Transfer(
          bank.id(otherThan(to, shape)),
          bank.id(to),
          Integer.toString(1 + random(100)),
          keys.get());
    };
  }

  static Workload sdkTransfers() {
    return new Workload(
        true,
        Workloads::fundAll,
        (server, bank, shape) ->
            server.sdkLoops(shape.batchSize(), transfers(bank, shape, Payees.UNIFORM, () -> "")));
  }

  static Workload balances() {
    return new Workload(
        false,
        Workloads::fundAll,
        (server, bank, shape) ->
            server.unary(
                LedgerServiceGrpc.getGetBalanceMethod(),
                () ->
                    GetBalanceRequest.newBuilder()
                        .setAccountId(bank.id(random(shape.accounts())))
                        .build()));
  }

  /**
   * Reads one chain of a given length at random past times: a page of 100 blocks, or the balance.
   */
  static Workload history(int blocks, boolean pages) {
    return new Workload(
        false,
        (bank, shape) -> bank.fund(1, blocks, 1),
        (server, bank, shape) -> {
          LongFunction<Long> timeOf =
              back ->
                  Micros.of(
                      bank.stub()
                          .getTransaction(
                              GetTransactionRequest.newBuilder()
                                  .setSequence(bank.ledger().getSequence() - back)
                                  .build())
                          .getTime());
          long first = timeOf.apply(blocks - 1L);
          long last = timeOf.apply(100);
          Supplier<Timestamp> time =
              () -> Micros.toTimestamp(ThreadLocalRandom.current().nextLong(first, last + 1));
          return pages
              ? server.unary(
                  LedgerServiceGrpc.getListBlocksMethod(),
                  () ->
                      ListBlocksRequest.newBuilder()
                          .setAccountId(bank.id(0))
                          .setStartTime(time.get())
                          .build())
              : server.unary(
                  LedgerServiceGrpc.getGetBalanceMethod(),
                  () ->
                      GetBalanceRequest.newBuilder()
                          .setAccountId(bank.id(0))
                          .setAt(time.get())
                          .build());
        });
  }

  static Workload transferEvents() {
    return new Workload(
        true,
        Workloads::fundAll,
        (server, bank, shape) ->
            server.events(
                shape.keys(),
                () -> {
                  int to = random(shape.accounts());
                  return transfer(bank, otherThan(to, shape), to, 1 + random(100));
                }));
  }

  /** Each user deposits to a random id, and then transfers from it to another. */
  static Workload depositThenTransfer() {
    return new Workload(
        true,
        (bank, shape) -> {},
        (server, bank, shape) -> {
          Queue<Connections.Event> script = new ArrayDeque<>();
          return server.events(
              shape.keys(),
              () -> {
                if (script.isEmpty()) {
                  int account = random(shape.accounts());
                  script.addAll(
                      List.of(
                          deposit(bank, account, 100),
                          transfer(bank, account, otherThan(account, shape), 50)));
                }
                return script.remove();
              });
        });
  }

  /**
   * Half deposits, a quarter withdrawals and a quarter transfers, on accounts that start unknown.
   */
  static Workload mixedEvents() {
    return new Workload(
        true,
        (bank, shape) -> {},
        (server, bank, shape) ->
            server.events(
                shape.keys(),
                () -> {
                  int account = random(shape.accounts());
                  int amount = 1 + random(100);
                  return switch (random(4)) {
                    case 0 ->
                        new Connections.Event(
                            "{\"type\":\"withdraw\",\"origin\":\""
                                + bank.id(account)
                                + "\",\"amount\":"
                                + amount
                                + "}",
                            () -> bank.entered(-amount));
                    case 1 -> transfer(bank, account, otherThan(account, shape), amount);
                    default -> deposit(bank, account, amount);
                  };
                }));
  }

  private static Connections.Event deposit(Bank bank, int account, int amount) {
    return new Connections.Event(
        "{\"type\":\"deposit\",\"destination\":\""
            + bank.id(account)
            + "\",\"amount\":"
            + amount
            + "}",
        () -> bank.entered(amount));
  }

  private static Connections.Event transfer(Bank bank, int from, int to, int amount) {
    return new Connections.Event(
        "{\"type\":\"transfer\",\"origin\":\""
            + bank.id(from)
            + "\",\"destination\":\""
            + bank.id(to)
            + "\",\"amount\":"
            + amount
            + "}",
        () -> {});
  }

  private static void fundAll(Bank bank, Shape shape) {
    bank.fund(shape.accounts(), shape.accounts(), PLENTY);
  }

  private static int otherThan(int account, Shape shape) {
    return (account + 1 + random(shape.accounts() - 1)) % shape.accounts();
  }

  private static int random(int bound) {
    return ThreadLocalRandom.current().nextInt(bound);
  }
}
