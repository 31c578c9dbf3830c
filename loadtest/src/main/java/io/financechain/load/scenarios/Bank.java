package io.financechain.load.scenarios;

import static com.google.common.base.Preconditions.checkState;

import io.financechain.load.drivers.Bytes;
import io.financechain.load.drivers.Counts;
import io.financechain.v1.Account;
import io.financechain.v1.AssetTotals;
import io.financechain.v1.BatchRequest;
import io.financechain.v1.BatchResult;
import io.financechain.v1.DepositRequest;
import io.financechain.v1.GetLedgerRequest;
import io.financechain.v1.GetTotalsRequest;
import io.financechain.v1.Ledger;
import io.financechain.v1.LedgerServiceGrpc;
import io.financechain.v1.LedgerServiceGrpc.LedgerServiceBlockingStub;
import io.financechain.v1.ListAccountsRequest;
import io.financechain.v1.ListAccountsResponse;
import io.financechain.v1.VerifyChainRequest;
import io.financechain.v1.VerifyChainResponse;
import io.grpc.ManagedChannel;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;

/** A run's accounts in a ledger, and its own count of what they must hold afterwards. */
public final class Bank {
  private static final int BATCH_ITEMS = 8192;
  private static final long CHECKED_BLOCKS = 50_000;

  private final LedgerServiceBlockingStub stub;
  private final long firstSequence;
  private final String prefix;
  private final byte[] prefixBytes;
  private final LongAdder netInflow = new LongAdder();
  private long setUpWrites;

  public Bank(ManagedChannel channel) {
    this.stub = LedgerServiceGrpc.newBlockingStub(channel);
    this.firstSequence = ledger().getSequence();
    // On a ledger that is in use, each run has accounts of its own.
    this.prefix = firstSequence == 0 ? "" : "load-" + firstSequence + "-";
    this.prefixBytes = Bytes.ascii(prefix);
  }

  String id(int account) {
    return prefix.isEmpty() ? Integer.toString(account) : prefix + account;
  }

  void writeId(int account, Bytes out) {
    out.put(prefixBytes);
    out.decimal(account);
  }

  /** Makes deposits outside the timing, in turn to each of the first accounts. */
  public void fund(int accounts, long deposits, long amount) {
    fund(accounts, deposits, amount, deposit -> {});
  }

  /** The same, with something more in each deposit. */
  void fund(int accounts, long deposits, long amount, Consumer<DepositRequest.Builder> more) {
    for (long done = 0; done < deposits; done += BATCH_ITEMS) {
      BatchRequest.Builder batch = BatchRequest.newBuilder();
      for (long i = done; i < Math.min(deposits, done + BATCH_ITEMS); i++) {
        more.accept(
            batch
                .addItemsBuilder()
                .getDepositBuilder()
                .setDestination(id((int) (i % accounts)))
                .setAmount(Long.toString(amount)));
      }
      checkState(
          stub().batch(batch.build()).getResultsList().stream().allMatch(BatchResult::hasReceipt),
          "a deposit of the set-up was refused");
    }
    wroteInSetUp(deposits);
    entered(deposits * amount);
  }

  void wroteInSetUp(long transactions) {
    setUpWrites += transactions;
  }

  /** Notes money that came in, or went out if negative. */
  public void entered(long amount) {
    netInflow.add(amount);
  }

  public LedgerServiceBlockingStub stub() {
    return stub.withDeadlineAfter(10, TimeUnit.MINUTES);
  }

  public Ledger ledger() {
    return stub().getLedger(GetLedgerRequest.getDefaultInstance());
  }

  /**
   * Throws unless the journal has each acknowledged write once, the balances add up, and a random
   * choice of chains verifies.
   *
   * @param writes how the run's writes ended; after an error, its outcome may be either
   */
  public void check(Counts writes) {
    long unexplained = ledger().getSequence() - firstSequence - setUpWrites - writes.successes();
    checkState(
        unexplained >= 0 && unexplained <= writes.errors(),
        "the journal has %s transactions more than were acknowledged",
        unexplained);
    List<Account> sample = new ArrayList<>();
    BigDecimal balances = BigDecimal.ZERO;
    ListAccountsRequest.Builder request =
        ListAccountsRequest.newBuilder().setPrefix(prefix).setPageSize(1000);
    do {
      ListAccountsResponse page = stub().listAccounts(request.build());
      List<Account> accounts = new ArrayList<>(page.getAccountsList());
      balances =
          accounts.stream()
              .map(account -> new BigDecimal(account.getBalance()))
              .reduce(balances, BigDecimal::add);
      Collections.shuffle(accounts);
      sample.addAll(accounts.subList(0, Math.min(accounts.size(), 100)));
      request.setPageToken(page.getNextPageToken());
    } while (!request.getPageToken().isEmpty());
    checkState(
        unexplained > 0 || balances.compareTo(BigDecimal.valueOf(netInflow.sum())) == 0,
        "the balances add up to %s, not %s",
        balances,
        netInflow);
    checkTotals(balances);
    checkChains(sample);
  }

  private void checkTotals(BigDecimal balances) {
    for (AssetTotals totals :
        stub().getTotals(GetTotalsRequest.getDefaultInstance()).getTotalsList()) {
      BigDecimal net = new BigDecimal(totals.getIn()).subtract(new BigDecimal(totals.getOut()));
      checkState(
          net.compareTo(new BigDecimal(totals.getSumOfBalances())) == 0
              && (firstSequence != 0 || net.compareTo(balances) == 0),
          "the totals are wrong: %s",
          totals);
    }
  }

  private void checkChains(List<Account> sample) {
    Collections.shuffle(sample);
    long blocks = 0;
    for (int i = 0; i < Math.min(sample.size(), 2000) && blocks < CHECKED_BLOCKS; i++) {
      VerifyChainResponse chain =
          stub()
              .verifyChain(
                  VerifyChainRequest.newBuilder()
                      .setAccountId(sample.get(i).getAccountId())
                      .build());
      checkState(
          chain.getValid(), "the chain of %s is broken: %s", sample.get(i).getAccountId(), chain);
      blocks += chain.getHeight();
    }
  }
}
