package io.financechain.load.scenarios;

import static com.google.common.base.Preconditions.checkState;
import static java.util.Objects.requireNonNullElse;

import io.financechain.load.drivers.Shape;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags of `run` that shape a scenario. Those that are not given leave it as it is. */
final class RunOptions {
  @Option(
      names = "--runs",
      defaultValue = "3",
      description = "Runs of each scenario, for the medians. Default: 3")
  int runs;

  @Option(names = "--seconds", description = "The most that the timed part lasts.")
  @Nullable Double seconds;

  @Option(
      names = "--warmup",
      paramLabel = "SECONDS",
      description = "Untimed load before it. Default: until the server's compiler is quiet.")
  @Nullable Double warmup;

  @Option(names = "--operations", description = "End the timed part after this many.")
  @Nullable Long operations;

  @Option(names = "--accounts", description = "How many accounts take part.")
  @Nullable Integer accounts;

  @Option(names = "--callers", description = "Calls in flight; over HTTP, connections.")
  @Nullable Integer callers;

  @Option(names = "--batch-size", description = "Transfers in a call.")
  @Nullable Integer batchSize;

  @Option(
      names = "--keys",
      description = "Idempotency keys: ordered, random, or named (such as order-81723).")
  Shape.@Nullable Keys keys;

  @Option(names = "--metadata", description = "Give each transfer over gRPC two pairs of metadata.")
  boolean metadata;

  @Option(
      names = "--ledger-size",
      paramLabel = "TRANSFERS",
      description = "For the scenarios that read a large ledger. Default: as 'list' says")
  @Nullable Long ledgerSize;

  @Option(
      names = "--rate",
      description = "Calls a second on a fixed schedule, instead of a closed loop.")
  @Nullable Double rate;

  @Option(
      names = "--percentiles",
      split = ",",
      defaultValue = "50,99,99.9",
      description = "Default: 50,99,99.9")
  List<BigDecimal> percentiles;

  @Option(
      names = "--audit",
      description =
          "After the last run, check every chain with 'verify --data', not only a sample.")
  boolean audit;

  @Option(
      names = "--grpc",
      paramLabel = "HOST:PORT",
      description = "Load a server of yours that has no other traffic, instead of starting one.")
  @Nullable String grpc;

  @Option(
      names = "--http",
      paramLabel = "HOST:PORT",
      defaultValue = "127.0.0.1:4000",
      description = "That server's HTTP address.")
  String http;

  @Option(
      names = "--tigerbeetle",
      paramLabel = "FILE",
      description = "A TigerBeetle binary, for its scenario.")
  @Nullable Path tigerbeetle;

  @Option(
      names = "--postgres-bin",
      paramLabel = "DIR",
      description = "Where initdb and pgbench are. Default: Debian's place.")
  @Nullable Path postgresBin;

  Shape applyTo(Shape shape) {
    checkState(ledgerSize == null || ledgerSize > 0, "--ledger-size must be 1 or more");
    Shape shaped =
        shape
            .withAccounts(requireNonNullElse(accounts, shape.accounts()))
            .withMetadata(metadata || shape.metadata())
            .withLedgerSize(requireNonNullElse(ledgerSize, shape.ledgerSize()))
            .withCalls(
                requireNonNullElse(callers, shape.callers()),
                requireNonNullElse(batchSize, shape.batchSize()),
                requireNonNullElse(keys, shape.keys()))
            .withLength(
                requireNonNullElse(warmup, shape.length().warmupSeconds()),
                requireNonNullElse(seconds, shape.length().seconds()),
                requireNonNullElse(operations, shape.length().operations()))
            .withPace(
                requireNonNullElse(rate, shape.pace().rate()),
                shape.pace().thinkSeconds(),
                shape.pace().rampSeconds());
    checkState(
        shaped.accounts() >= 2
            && shaped.callers() >= 1
            && shaped.batchSize() >= 1
            && shaped.length().seconds() > 0
            && shaped.pace().rate() >= 0
            && shaped.length().operations() >= 0,
        "a run needs two accounts, a caller, a batch of one or more, and some time: %s",
        shaped);
    return shaped;
  }
}
