package io.financechain.load.scenarios;

import static com.google.common.base.Preconditions.checkState;

import com.google.protobuf.Message;
import com.google.protobuf.Timestamp;
import com.google.protobuf.util.Durations;
import com.google.protobuf.util.Timestamps;
import io.financechain.load.drivers.Caller;
import io.financechain.load.drivers.Connections;
import io.financechain.load.drivers.Counts;
import io.financechain.load.drivers.Shape;
import io.financechain.load.reports.Result;
import io.financechain.load.servers.ServerProcess;
import io.financechain.v1.GetTransactionRequest;
import io.financechain.v1.GetTrialBalanceRequest;
import io.financechain.v1.GetTrialBalanceResponse;
import io.financechain.v1.LedgerServiceGrpc;
import io.financechain.v1.ListTransactionsRequest;
import io.financechain.v1.Transaction;
import io.financechain.v1.TrialBalanceRow;
import io.grpc.MethodDescriptor;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * Times what a finance team asks of a large ledger. The scenarios of one `run` share the ledger of
 * each size, which lies beside their folders.
 */
enum BooksRun implements Scenario.Runner {
  GET_TRANSACTION,
  FIND_ORDER,
  FIND_COMMON,
  TRIAL_BALANCE;

  /** Their rows in the index and the journal are far more than the server's cache holds. */
  private static final int ORDERS = 50_000;

  @Override
  public List<Result> run(Shape shape, RunOptions options, Path folder)
      throws IOException, InterruptedException {
    Path shared = folder.resolveSibling("books-" + shape.accounts() + "-" + shape.ledgerSize());
    try (ServerProcess process = ServerProcess.ledger(Files.createDirectories(shared));
        Connections server = new Connections(process.grpc, process.http)) {
      Bank bank = new Bank(server.channel);
      if (bank.ledger().getSequence() == 0) {
        Workloads.fill(server, bank, shape);
      }
      List<Result> results = new ArrayList<>();
      List<Caller> callers =
          this == TRIAL_BALANCE ? List.of() : List.of(caller(server, bank, shape));
      if (!callers.isEmpty()) {
        WarmUp.run(shape, callers, List.of(process), options);
      }
      while (results.size() < options.runs) {
        results.add(
            callers.isEmpty()
                ? trialBalance(bank, shape, process)
                : Meter.measure(shape, callers, List.of(process), options));
      }
      process.stop();
      return results;
    }
  }

  private Caller caller(Connections server, Bank bank, Shape shape) {
    long last = bank.ledger().getSequence();
    Supplier<GetTransactionRequest> anyTransfer =
        () -> get(ThreadLocalRandom.current().nextLong(shape.accounts(), last) + 1);
    if (this == GET_TRANSACTION) {
      return caller(server, LedgerServiceGrpc.getGetTransactionMethod(), anyTransfer);
    }
    String key = this == FIND_ORDER ? "order" : "channel";
    List<ListTransactionsRequest> searches =
        Stream.generate(anyTransfer)
            .limit(this == FIND_ORDER ? Math.min(ORDERS, shape.ledgerSize()) : 1)
            .map(request -> bank.stub().getTransaction(request).getMetadataOrThrow(key))
            .map(value -> ListTransactionsRequest.newBuilder().putMetadata(key, value).build())
            .toList();
    checkState(
        bank.stub().listTransactions(searches.get(0)).getTransactionsCount() > 0,
        "the search found nothing");
    return caller(
        server,
        LedgerServiceGrpc.getListTransactionsMethod(),
        () -> searches.get(ThreadLocalRandom.current().nextInt(searches.size())));
  }

  private static Caller caller(
      Connections server, MethodDescriptor<?, ?> method, Supplier<? extends Message> request) {
    return server.unary(method, out -> out.put(request.get().toByteArray()));
  }

  /** Reads every page, with a row for each account, for the month that began with the transfers. */
  private static Result trialBalance(Bank bank, Shape shape, ServerProcess process) {
    Transaction first = bank.stub().getTransaction(get(shape.accounts() + 1L));
    Timestamp end = Timestamps.add(first.getTime(), Durations.fromDays(31));
    GetTrialBalanceRequest.Builder request =
        GetTrialBalanceRequest.newBuilder()
            .setStartTime(first.getTime())
            .setEndTime(end)
            .setPageSize(1000);
    Meter meter = new Meter(List.of(process));
    long start = System.nanoTime();
    long rows = 0;
    BigDecimal closing = BigDecimal.ZERO;
    do {
      GetTrialBalanceResponse page = bank.stub().getTrialBalance(request.build());
      for (TrialBalanceRow row : page.getRowsList()) {
        closing = closing.add(new BigDecimal(row.getClosing()));
      }
      rows += page.getRowsCount();
      request.setPageToken(page.getNextPageToken());
    } while (!request.getPageToken().isEmpty());
    double seconds = (System.nanoTime() - start) / 1e9;
    checkState(
        rows == shape.accounts() + 1L && closing.signum() == 0,
        "the trial balance has %s rows, which add up to %s",
        rows,
        closing);
    return Result.of(new Counts(1, 0, 0, 0), seconds, Map.of("p50", 1000 * seconds))
        .with(meter.cost());
  }

  private static GetTransactionRequest get(long sequence) {
    return GetTransactionRequest.newBuilder().setSequence(sequence).build();
  }
}
