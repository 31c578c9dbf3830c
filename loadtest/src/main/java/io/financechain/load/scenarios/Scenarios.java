package io.financechain.load.scenarios;

import io.financechain.load.drivers.Shape;
import io.financechain.load.drivers.Shape.Keys;
import io.financechain.load.peers.Postgres;
import io.financechain.load.peers.TigerBeetle;
import io.financechain.load.scenarios.Workloads.Payees;
import java.util.List;

/** All scenarios, with their default shapes. */
public final class Scenarios {
  private static final Shape UNARY = Shape.DEFAULT;
  private static final Shape SINGLE = UNARY.withCallers(1);
  private static final Shape BATCHED =
      UNARY.withCalls(2, 8189, Keys.ORDERED).withLength(20, 900, 5_000_000);
  private static final Shape RANDOM_KEYS = BATCHED.withKeys(Keys.RANDOM);
  private static final Shape MILLION = BATCHED.withAccounts(1_000_000);
  private static final Shape AUDITED = BATCHED.withLedgerSize(3_000_000);
  private static final Shape READS = SINGLE.withLength(12, 2, 0);
  private static final Shape BOOKS =
      READS
          .withAccounts(1_000_000)
          .withLedgerSize(5_000_000)
          .withKeys(Keys.NAMED)
          .withMetadata(true);
  private static final Workloads.Workload UNIFORM = Workloads.transfers(Payees.UNIFORM);
  private static final Workloads.Workload HOT = Workloads.transfers(Payees.HOT);

  public static final List<Scenario> ALL =
      List.of(
          ledger(
              "batch",
              "5 million transfers among 10,000 accounts, two batches of 8,189 in flight",
              BATCHED,
              UNIFORM),
          ledger("batch-random-keys", "As batch, with random keys", RANDOM_KEYS, UNIFORM),
          ledger(
              "batch-named",
              "As batch, with keys such as order-81723 and two pairs of metadata",
              BATCHED.withKeys(Keys.NAMED).withMetadata(true),
              UNIFORM),
          ledger("batch-million", "As batch, among a million accounts", MILLION, UNIFORM),
          ledger("batch-serial", "As batch, one in flight", BATCHED.withCallers(1), UNIFORM),
          ledger(
              "batch-atomic",
              "A million atomic groups of three transfers, two batches of 2,700 in flight",
              BATCHED.withCalls(2, 2700, Keys.ORDERED).withLength(20, 900, 1_000_000),
              Workloads.groupsOfThree()),
          ledger("batch-hot", "As batch, all to one account", BATCHED, HOT),
          ledger(
              "sdk",
              "As batch, but each a loop of the SDK's transferAsync",
              BATCHED,
              Workloads.sdkTransfers()),
          new Scenario(
              "cluster",
              "As batch, on three replicas, for 2 million transfers",
              BATCHED.withLength(60, 900, 2_000_000),
              new ClusterRun(3, 1, UNIFORM)),
          new Scenario(
              "cluster-ten",
              "Ten ledgers on five nodes, each with one batch of 2,000 in flight",
              BATCHED.withCalls(1, 2000, Keys.ORDERED).withLength(90, 20, 0),
              new ClusterRun(5, 10, UNIFORM)),
          tigerBeetle("tigerbeetle", "TigerBeetle's own benchmark of the same transfers", BATCHED),
          tigerBeetle("tigerbeetle-random-keys", "The same with random ids", RANDOM_KEYS),
          tigerBeetle("tigerbeetle-million", "The same among a million accounts", MILLION),
          ledger("uniform", "Unary Transfer, 256 in flight", UNARY, UNIFORM),
          ledger(
              "atomic",
              "Unary Atomic of three transfers, 256 in flight",
              UNARY,
              Workloads.groupsOfThree()),
          ledger("hot", "As uniform, all to one account", UNARY, HOT),
          ledger(
              "zipf",
              "As uniform, to payees by Zipf's law (0.99)",
              UNARY,
              Workloads.transfers(Payees.ZIPF)),
          ledger("balances", "GetBalance, 256 in flight", UNARY, Workloads.balances()),
          empty("empty-grpc", "As uniform, to a handler that does nothing", UNARY, UNIFORM),
          Scenario.repeated(
              "postgres",
              "A minimal SQL ledger under pgbench, at its best client count",
              UNARY,
              (shape, options, folder) ->
                  Postgres.run(shape, options.postgresBin, options.percentiles, folder)),
          ledger("single", "One caller, one transfer at a time", SINGLE, UNIFORM),
          empty(
              "empty-single",
              "As single, to a handler that does nothing",
              SINGLE.withLength(24, 3, 0),
              UNIFORM),
          Scenario.repeated(
              "fdatasync",
              "Appending 512 bytes to a file and syncing it",
              SINGLE.withLength(1, 2, 0),
              Ceilings::fdatasync),
          ledger(
              "event",
              "Transfers by POST /event, 256 connections",
              UNARY,
              Workloads.transferEvents()),
          ledger(
              "event-5000",
              "As event, 5,000 connections",
              UNARY.withCallers(5000),
              Workloads.transferEvents()),
          empty(
              "empty-http",
              "As event, to a handler that does nothing",
              UNARY,
              Workloads.transferEvents()),
          ledger(
              "original-users",
              "100 users who deposit and then transfer, among a million ids",
              UNARY.withCallers(100).withAccounts(1_000_000),
              Workloads.depositThenTransfer()),
          ledger(
              "original-ramp",
              "A ramp to 5,000 connections with 0.1 s think time, mixed events on 1,000 ids",
              UNARY.withCallers(5000).withAccounts(1000).withPace(0, 0.1, 10).withLength(40, 15, 0),
              Workloads.mixedEvents()),
          ledger(
              "page-short",
              "A page of 100 blocks from a chain of a thousand",
              READS,
              Workloads.history(1000, true)),
          ledger(
              "page-long",
              "The same from a chain of a million",
              READS,
              Workloads.history(1_000_000, true)),
          ledger(
              "page-scattered",
              "A page of 100 blocks of any of 10,000 accounts, among 3 million transfers",
              READS.withLedgerSize(3_000_000),
              Workloads.scatteredPages()),
          ledger(
              "past-short",
              "A past balance on a chain of a thousand",
              READS,
              Workloads.history(1000, false)),
          ledger(
              "past-long",
              "The same on a chain of a million",
              READS,
              Workloads.history(1_000_000, false)),
          ledger(
              "booked-long",
              "A balance by effective date, as known at a past time, on a chain of a million backdated blocks",
              READS,
              Workloads.bookedBalances(1_000_000)),
          new Scenario(
              "get-transaction",
              "Any of 5 million transfers with two pairs of metadata, among a million accounts",
              BOOKS,
              BooksRun.GET_TRANSACTION),
          new Scenario(
              "find-order", "A search of that ledger for one order", BOOKS, BooksRun.FIND_ORDER),
          new Scenario(
              "find-common",
              "The first page of 100 for a value that half of those transfers have",
              BOOKS,
              BooksRun.FIND_COMMON),
          new Scenario(
              "trial-balance",
              "All pages of that ledger's trial balance, with a row for each account",
              BOOKS,
              BooksRun.TRIAL_BALANCE),
          new Scenario(
              "find-order-tenth",
              "As find-order, with a tenth of the transfers and accounts",
              BOOKS.withAccounts(100_000).withLedgerSize(500_000),
              BooksRun.FIND_ORDER),
          new Scenario(
              "seal-million",
              "As batch-million, while one seal follows another. The latencies are those of the seals",
              MILLION.withLength(20, 25, 0),
              new SealRun(UNIFORM)),
          new Scenario(
              "follow",
              "20,000 transfers a second, and how long until a live copy has one; then kills, and the copy's promotion",
              BATCHED.withCalls(8, 100, Keys.ORDERED).withPace(200, 0, 0).withLength(20, 10, 0),
              new FollowRun(UNIFORM)),
          ledger(
              "size-1x",
              "As batch, among 100,000 accounts",
              BATCHED.withAccounts(100_000),
              UNIFORM),
          ledger(
              "size-10x",
              "50 million transfers among a million accounts",
              MILLION.withLength(20, 3600, 50_000_000),
              UNIFORM),
          ledger(
              "size-1x-random",
              "As size-1x, with random keys",
              RANDOM_KEYS.withAccounts(100_000),
              UNIFORM),
          ledger(
              "size-10x-random",
              "As size-10x, with random keys",
              MILLION.withKeys(Keys.RANDOM).withLength(20, 3600, 50_000_000),
              UNIFORM),
          new Scenario(
              "verify-data",
              "The whole command 'verify --data', on 3 million transfers",
              AUDITED,
              AuditRun.VERIFY_DATA),
          new Scenario("restore", "'restore' of that ledger's backup", AUDITED, AuditRun.RESTORE),
          new Scenario(
              "verify-export", "'verify' of that ledger's export", AUDITED, AuditRun.VERIFY_EXPORT),
          new Scenario(
              "hundred-ledgers",
              "100 ledgers of 30,000 accounts on one server, each with one batch of 500 in flight",
              BATCHED.withAccounts(30_000).withCalls(1, 500, Keys.ORDERED).withLength(20, 20, 0),
              new ManyLedgersRun(100, UNIFORM)));

  private Scenarios() {}

  static Scenario named(String name) {
    return ALL.stream()
        .filter(scenario -> scenario.name().equals(name))
        .findFirst()
        .orElseThrow(
            () ->
                new IllegalStateException("there is no scenario " + name + "; 'list' shows them"));
  }

  private static Scenario ledger(
      String name, String description, Shape shape, Workloads.Workload workload) {
    return new Scenario(name, description, shape, new LedgerRun(workload));
  }

  private static Scenario tigerBeetle(String name, String description, Shape shape) {
    return Scenario.repeated(
        name,
        description,
        shape.withCallers(1),
        (actual, options, folder) -> TigerBeetle.run(actual, options.tigerbeetle, folder));
  }

  private static Scenario empty(
      String name, String description, Shape shape, Workloads.Workload workload) {
    return new Scenario(
        name,
        description,
        shape,
        (actual, options, folder) -> Ceilings.emptyHandler(workload, actual, options, folder));
  }
}
