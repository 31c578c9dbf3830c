package io.financechain.load.scenarios;

import static com.google.common.base.Preconditions.checkState;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import com.google.protobuf.Timestamp;
import io.financechain.format.Micros;
import io.financechain.load.drivers.Bytes;
import io.financechain.load.drivers.Caller;
import io.financechain.load.drivers.Connections;
import io.financechain.load.drivers.Counts;
import io.financechain.load.drivers.Driver;
import io.financechain.load.drivers.KeyWriter;
import io.financechain.load.drivers.Shape;
import io.financechain.v1.AtomicRequest;
import io.financechain.v1.BatchItem;
import io.financechain.v1.GetBalanceRequest;
import io.financechain.v1.GetTransactionRequest;
import io.financechain.v1.LedgerServiceGrpc;
import io.financechain.v1.ListBlocksRequest;
import io.financechain.v1.TransferRequest;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.IntSupplier;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.commons.math3.distribution.ZipfDistribution;

/** What callers ask for. */
public final class Workloads {
  private static final long PLENTY = 1_000_000_000;
  private static final int GROUP_SIZE = 3;
  private static final int PAGE_BLOCKS = 100;
  private static final int FILL_BATCH = 8000;
  private static final int FILL_SECONDS = 7200;

  private static final byte[] ORDER = Bytes.ascii("order");
  private static final byte[] CHANNEL = Bytes.ascii("channel");
  private static final byte[] APP = Bytes.ascii("app");
  private static final byte[] WEB = Bytes.ascii("web");
  private static final byte[] DEPOSIT = Bytes.ascii("{\"type\":\"deposit\",\"destination\":\"");
  private static final byte[] WITHDRAW = Bytes.ascii("{\"type\":\"withdraw\",\"origin\":\"");
  private static final byte[] TRANSFER = Bytes.ascii("{\"type\":\"transfer\",\"origin\":\"");
  private static final byte[] DESTINATION = Bytes.ascii("\",\"destination\":\"");
  private static final byte[] AMOUNT = Bytes.ascii("\",\"amount\":");

  private Workloads() {}

  /**
   * What to do to a ledger: first outside the timing, and then as each caller.
   *
   * @param transactions how many each operation makes
   */
  public record Workload(int transactions, SetUp setUp, CallerMaker maker) {
    boolean writes() {
      return transactions > 0;
    }

    public List<Caller> callers(Connections server, Bank bank, Shape shape) {
      return Stream.generate(() -> maker.make(server, bank, shape)).limit(shape.callers()).toList();
    }
  }

  /** Prepares a ledger. */
  public interface SetUp {
    void run(Connections server, Bank bank, Shape shape) throws IOException;
  }

  /** Makes one caller. */
  public interface CallerMaker {
    Caller make(Connections server, Bank bank, Shape shape);
  }

  /** How the payee of a transfer is chosen. Its payer is any other account. */
  public enum Payees {
    UNIFORM,
    HOT,
    ZIPF;

    IntSupplier among(int accounts) {
      return switch (this) {
        case UNIFORM -> () -> random(accounts);
        case HOT -> () -> 0;
        case ZIPF -> {
          ZipfDistribution zipf = new ZipfDistribution(accounts, 0.99);
          yield () -> zipf.sample() - 1;
        }
      };
    }
  }

  public static Workload transfers(Payees payees) {
    return new Workload(
        1,
        Workloads::fundAll,
        (server, bank, shape) -> {
          IntSupplier payee = payees.among(shape.accounts());
          Connections.Request transfer =
              out -> writeTransfer(out, bank, shape, payee.getAsInt(), server.keys);
          return shape.batchSize() == 1
              ? server.unary(LedgerServiceGrpc.getTransferMethod(), transfer)
              : server.batches(shape.batchSize(), BatchItem.TRANSFER_FIELD_NUMBER, transfer);
        });
  }

  /** Each operation is an atomic group of three transfers. */
  static Workload groupsOfThree() {
    return new Workload(
        GROUP_SIZE,
        Workloads::fundAll,
        (server, bank, shape) -> {
          Connections.Request group =
              out -> {
                for (int i = 0; i < GROUP_SIZE; i++) {
                  int item = out.begin(AtomicRequest.ITEMS_FIELD_NUMBER);
                  int transfer = out.begin(BatchItem.TRANSFER_FIELD_NUMBER);
                  writeTransfer(out, bank, shape, random(shape.accounts()), server.keys);
                  out.end(transfer);
                  out.end(item);
                }
              };
          return shape.batchSize() == 1
              ? server.unary(LedgerServiceGrpc.getAtomicMethod(), group)
              : server.batches(shape.batchSize(), BatchItem.ATOMIC_FIELD_NUMBER, group);
        });
  }

  private static void writeTransfer(Bytes out, Bank bank, Shape shape, int to, KeyWriter keys) {
    writeAccount(out, TransferRequest.ORIGIN_FIELD_NUMBER, bank, otherThan(to, shape));
    writeAccount(out, TransferRequest.DESTINATION_FIELD_NUMBER, bank, to);
    int amount = out.begin(TransferRequest.AMOUNT_FIELD_NUMBER);
    out.decimal(amount());
    out.end(amount);
    int key = out.begin(TransferRequest.IDEMPOTENCY_KEY_FIELD_NUMBER);
    keys.write(shape.keys(), out);
    out.end(key);
    if (shape.metadata()) {
      writePair(out, ORDER, value -> value.decimal(random(1 << 30)));
      writePair(out, CHANNEL, value -> value.put(random(2) == 0 ? WEB : APP));
    }
  }

  private static void writeAccount(Bytes out, int field, Bank bank, int account) {
    int start = out.begin(field);
    bank.writeId(account, out);
    out.end(start);
  }

  /** A map's entry has its key in field 1, and its value in field 2. */
  private static void writePair(Bytes out, byte[] name, Connections.Request value) {
    int pair = out.begin(TransferRequest.METADATA_FIELD_NUMBER);
    int first = out.begin(1);
    out.put(name);
    out.end(first);
    int second = out.begin(2);
    value.write(out);
    out.end(second);
    out.end(pair);
  }

  static Workload sdkTransfers() {
    return new Workload(
        1,
        Workloads::fundAll,
        (server, bank, shape) ->
            server.sdkLoops(
                shape.batchSize(),
                sdk -> {
                  int to = random(shape.accounts());
                  return sdk.transferAsync(
                      bank.id(otherThan(to, shape)), bank.id(to), BigDecimal.valueOf(amount()));
                }));
  }

  static Workload balances() {
    return new Workload(
        0,
        Workloads::fundAll,
        (server, bank, shape) ->
            server.unary(
                LedgerServiceGrpc.getGetBalanceMethod(),
                out ->
                    writeAccount(
                        out,
                        GetBalanceRequest.ACCOUNT_ID_FIELD_NUMBER,
                        bank,
                        random(shape.accounts()))));
  }

  /**
   * Reads one chain of a given length at random past times: a page of 100 blocks, or the balance.
   */
  static Workload history(int blocks, boolean pages) {
    return new Workload(
        0,
        (server, bank, shape) -> bank.fund(1, blocks, 1),
        (server, bank, shape) -> {
          Supplier<Timestamp> time = times(bank, blocks - 1L, PAGE_BLOCKS);
          return pages
              ? pages(server, () -> bank.id(0), time)
              : server.unary(
                  LedgerServiceGrpc.getGetBalanceMethod(),
                  out ->
                      out.put(
                          GetBalanceRequest.newBuilder()
                              .setAccountId(bank.id(0))
                              .setAt(time.get())
                              .build()
                              .toByteArray()));
        });
  }

  /** Reads one chain whose blocks are dated back over a year, on both time axes. */
  static Workload bookedBalances(int blocks) {
    long now = TimeUnit.MILLISECONDS.toMicros(System.currentTimeMillis());
    Supplier<Timestamp> date =
        () ->
            Micros.toTimestamp(
                now - ThreadLocalRandom.current().nextLong(TimeUnit.DAYS.toMicros(365)));
    return new Workload(
        0,
        (server, bank, shape) ->
            bank.fund(1, blocks, 1, deposit -> deposit.setEffectiveAt(date.get())),
        (server, bank, shape) -> {
          Supplier<Timestamp> time = times(bank, blocks - 1L, 0);
          return server.unary(
              LedgerServiceGrpc.getGetBalanceMethod(),
              out ->
                  out.put(
                      GetBalanceRequest.newBuilder()
                          .setAccountId(bank.id(0))
                          .setEffectiveAt(date.get())
                          .setAt(time.get())
                          .build()
                          .toByteArray()));
        });
  }

  /** Reads a page of a random account from a random time, on a ledger of uniform transfers. */
  static Workload scatteredPages() {
    return new Workload(
        0,
        (server, bank, shape) -> {
          checkState(
              shape.ledgerSize() > transfersForAPage(shape),
              "full pages of %s accounts need a --ledger-size above %s",
              shape.accounts(),
              transfersForAPage(shape));
          fill(server, bank, shape);
        },
        (server, bank, shape) ->
            pages(
                server,
                () -> bank.id(random(shape.accounts())),
                times(bank, shape.ledgerSize(), transfersForAPage(shape))));
  }

  /** So many give the average account two pages, and so each account at least one. */
  private static long transfersForAPage(Shape shape) {
    return (long) PAGE_BLOCKS * shape.accounts();
  }

  private static Caller pages(
      Connections server, Supplier<String> account, Supplier<Timestamp> time) {
    return server.unary(
        LedgerServiceGrpc.getListBlocksMethod(),
        out ->
            out.put(
                ListBlocksRequest.newBuilder()
                    .setAccountId(account.get())
                    .setStartTime(time.get())
                    .setPageSize(PAGE_BLOCKS)
                    .build()
                    .toByteArray()));
  }

  /** Gives random times between those of two transactions, counted back from the last. */
  private static Supplier<Timestamp> times(Bank bank, long firstBack, long lastBack) {
    long first = microsOf(bank, firstBack);
    long last = microsOf(bank, lastBack);
    return () -> Micros.toTimestamp(ThreadLocalRandom.current().nextLong(first, last + 1));
  }

  private static long microsOf(Bank bank, long back) {
    long sequence = bank.ledger().getSequence() - back;
    return Micros.of(
        bank.stub()
            .getTransaction(GetTransactionRequest.newBuilder().setSequence(sequence).build())
            .getTime());
  }

  static Workload transferEvents() {
    return new Workload(
        1,
        Workloads::fundAll,
        (server, bank, shape) ->
            server.events(
                shape.keys(),
                out -> transfer(out, bank, shape, random(shape.accounts()), amount()),
                bank::entered));
  }

  /** Each user deposits to a random id, and then transfers from it to another. */
  static Workload depositThenTransfer() {
    return new Workload(
        1,
        (server, bank, shape) -> {},
        (server, bank, shape) ->
            server.events(
                shape.keys(),
                new Connections.Event() {
                  private boolean deposited;
                  private int account;

                  @Override
                  public long write(Bytes out) {
                    deposited = !deposited;
                    if (!deposited) {
                      return transfer(out, bank, shape, account, 50);
                    }
                    account = random(shape.accounts());
                    return event(out, DEPOSIT, bank, account, 100);
                  }
                },
                bank::entered));
  }

  /**
   * Half deposits, a quarter withdrawals and a quarter transfers, on accounts that start unknown.
   */
  static Workload mixedEvents() {
    return new Workload(
        1,
        (server, bank, shape) -> {},
        (server, bank, shape) ->
            server.events(
                shape.keys(),
                out -> {
                  int account = random(shape.accounts());
                  return switch (random(4)) {
                    case 0 -> -event(out, WITHDRAW, bank, account, amount());
                    case 1 -> transfer(out, bank, shape, account, amount());
                    default -> event(out, DEPOSIT, bank, account, amount());
                  };
                },
                bank::entered));
  }

  /** Writes an event whose last account follows a given text, and returns its amount. */
  @CanIgnoreReturnValue
  private static long event(Bytes out, byte[] before, Bank bank, int account, int amount) {
    out.put(before);
    bank.writeId(account, out);
    out.put(AMOUNT);
    out.decimal(amount);
    out.put('}');
    return amount;
  }

  /** Returns 0, as a transfer brings no money in. */
  private static long transfer(Bytes out, Bank bank, Shape shape, int from, int amount) {
    out.put(TRANSFER);
    bank.writeId(from, out);
    event(out, DESTINATION, bank, otherThan(from, shape), amount);
    return 0;
  }

  /** Funds the accounts, and makes the shape's size of uniform transfers, in whole batches. */
  static void fill(Connections server, Bank bank, Shape shape) throws IOException {
    fundAll(server, bank, shape);
    Shape batches =
        shape
            .withCalls(2, FILL_BATCH, shape.keys())
            .withLength(0, FILL_SECONDS, shape.ledgerSize())
            .withPace(0, 0, 0);
    Counts made =
        Driver.measure(batches, transfers(Payees.UNIFORM).callers(server, bank, batches)).counts();
    checkState(made.successes() == made.total(), "transfers of the set-up failed: %s", made);
    bank.wroteInSetUp(made.successes());
  }

  private static void fundAll(Connections server, Bank bank, Shape shape) {
    bank.fund(shape.accounts(), shape.accounts(), PLENTY);
  }

  private static int otherThan(int account, Shape shape) {
    return (account + 1 + random(shape.accounts() - 1)) % shape.accounts();
  }

  private static int amount() {
    return 1 + random(100);
  }

  private static int random(int bound) {
    return ThreadLocalRandom.current().nextInt(bound);
  }
}
