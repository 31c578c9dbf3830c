package io.financechain.client;

import io.financechain.v1.BalanceProof;
import io.financechain.v1.Checkpoint;
import io.financechain.v1.ConsistencyProof;
import io.financechain.v1.GetAccountRequest;
import io.financechain.v1.GetBalanceRequest;
import io.financechain.v1.GetCheckpointRequest;
import io.financechain.v1.GetHoldRequest;
import io.financechain.v1.GetTotalsRequest;
import io.financechain.v1.GetTransactionRequest;
import io.financechain.v1.GetTrialBalanceRequest;
import io.financechain.v1.InclusionProof;
import io.financechain.v1.LedgerServiceGrpc;
import io.financechain.v1.ListAccountsRequest;
import io.financechain.v1.ListBlocksRequest;
import io.financechain.v1.ListHoldsRequest;
import io.financechain.v1.ListSealsRequest;
import io.financechain.v1.ListTransactionsRequest;
import io.financechain.v1.ProveBalanceRequest;
import io.financechain.v1.ProveConsistencyRequest;
import io.financechain.v1.ProveInclusionRequest;
import io.financechain.v1.VerifyChainRequest;
import io.financechain.v1.VerifyChainResponse;
import java.time.Instant;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Makes the requests of the read calls, and wraps their replies. */
final class Reads {
  private static final int PAGE_ROWS = 500;
  private static final int MOST_ROWS = 1000;

  private final Session session;
  private final String ledger;

  Reads(Session session) {
    this.session = session;
    this.ledger = session.connection.ledger;
  }

  CompletableFuture<Balance> balance(String accountId, @Nullable Instant at) {
    return session
        .read(LedgerServiceGrpc.getGetBalanceMethod(), ofBalance(accountId, at).build())
        .thenApply(Balance::new);
  }

  CompletableFuture<BookedBalance> booked(String accountId, Instant date, @Nullable Instant at) {
    GetBalanceRequest request =
        ofBalance(accountId, at).setEffectiveAt(Values.timestamp(date)).build();
    return session
        .read(LedgerServiceGrpc.getGetBalanceMethod(), request)
        .thenApply(BookedBalance::new);
  }

  private GetBalanceRequest.Builder ofBalance(String accountId, @Nullable Instant at) {
    GetBalanceRequest.Builder request =
        GetBalanceRequest.newBuilder().setLedger(ledger).setAccountId(Values.text(accountId));
    return at == null ? request : request.setAt(Values.timestamp(at));
  }

  CompletableFuture<Account> account(String accountId) {
    GetAccountRequest request =
        GetAccountRequest.newBuilder()
            .setLedger(ledger)
            .setAccountId(Values.text(accountId))
            .build();
    return session.read(LedgerServiceGrpc.getGetAccountMethod(), request).thenApply(Account::new);
  }

  CompletableFuture<Page<Account>> accounts(AccountQuery query, String token) {
    ListAccountsRequest request =
        query.request.toBuilder()
            .setLedger(ledger)
            .setPageSize(PAGE_ROWS)
            .setPageToken(token)
            .build();
    return session
        .read(LedgerServiceGrpc.getListAccountsMethod(), request)
        .thenApply(
            page ->
                new Page<>(
                    page.getAccountsList().stream().map(query::checked).toList(),
                    page.getNextPageToken(),
                    next -> accounts(query, next)));
  }

  CompletableFuture<Page<Block>> blocks(String accountId, ListBlocksRequest range, String token) {
    ListBlocksRequest request =
        range.toBuilder()
            .setLedger(ledger)
            .setAccountId(Values.text(accountId))
            .setPageSize(PAGE_ROWS)
            .setPageToken(token)
            .build();
    return session
        .read(LedgerServiceGrpc.getListBlocksMethod(), request)
        .thenApply(
            page ->
                new Page<>(
                    page.getBlocksList().stream().map(Block::new).toList(),
                    page.getNextPageToken(),
                    next -> blocks(accountId, range, next)));
  }

  CompletableFuture<Transaction> transaction(GetTransactionRequest.Builder request) {
    return session
        .read(LedgerServiceGrpc.getGetTransactionMethod(), request.setLedger(ledger).build())
        .thenApply(Transaction::new);
  }

  CompletableFuture<Page<Transaction>> transactions(TransactionQuery query, String token) {
    ListTransactionsRequest request =
        query.request.toBuilder()
            .setLedger(ledger)
            .setPageSize(PAGE_ROWS)
            .setPageToken(token)
            .build();
    return session
        .read(LedgerServiceGrpc.getListTransactionsMethod(), request)
        .thenApply(
            page ->
                new Page<>(
                    page.getTransactionsList().stream().map(Transaction::new).toList(),
                    page.getNextPageToken(),
                    next -> transactions(query, next)));
  }

  CompletableFuture<TrialBalancePage> trialBalance(TrialBalanceQuery query, String token) {
    GetTrialBalanceRequest request =
        query.request.toBuilder()
            .setLedger(ledger)
            .setPageSize(MOST_ROWS)
            .setPageToken(token)
            .build();
    return session
        .read(LedgerServiceGrpc.getGetTrialBalanceMethod(), request)
        .thenApply(page -> new TrialBalancePage(page, next -> trialBalance(query, next)));
  }

  CompletableFuture<Hold> hold(long holdId) {
    GetHoldRequest request =
        GetHoldRequest.newBuilder().setLedger(ledger).setHoldId(holdId).build();
    return session.read(LedgerServiceGrpc.getGetHoldMethod(), request).thenApply(Hold::new);
  }

  CompletableFuture<Page<Hold>> holds(String accountId, boolean incoming, String token) {
    ListHoldsRequest request =
        ListHoldsRequest.newBuilder()
            .setLedger(ledger)
            .setAccountId(Values.text(accountId))
            .setIncoming(incoming)
            .setPageSize(PAGE_ROWS)
            .setPageToken(token)
            .build();
    return session
        .read(LedgerServiceGrpc.getListHoldsMethod(), request)
        .thenApply(
            page ->
                new Page<>(
                    page.getHoldsList().stream().map(Hold::new).toList(),
                    page.getNextPageToken(),
                    next -> holds(accountId, incoming, next)));
  }

  CompletableFuture<Page<Totals>> totals(String token) {
    GetTotalsRequest request =
        GetTotalsRequest.newBuilder()
            .setLedger(ledger)
            .setPageSize(PAGE_ROWS)
            .setPageToken(token)
            .build();
    return session
        .read(LedgerServiceGrpc.getGetTotalsMethod(), request)
        .thenApply(
            page ->
                new Page<>(
                    page.getTotalsList().stream().map(Totals::new).toList(),
                    page.getNextPageToken(),
                    this::totals));
  }

  CompletableFuture<VerifyChainResponse> verifyChain(String accountId) {
    return session.read(
        LedgerServiceGrpc.getVerifyChainMethod(),
        VerifyChainRequest.newBuilder()
            .setLedger(ledger)
            .setAccountId(Values.text(accountId))
            .build());
  }

  CompletableFuture<Checkpoint> checkpoint() {
    return session.read(
        LedgerServiceGrpc.getGetCheckpointMethod(),
        GetCheckpointRequest.newBuilder().setLedger(ledger).build());
  }

  CompletableFuture<Checkpoint> witnessedCheckpoint() {
    return session
        .read(
            LedgerServiceGrpc.getGetCheckpointMethod(),
            GetCheckpointRequest.newBuilder().setLedger(ledger).setWitnessed(true).build())
        .thenApply(
            checkpoint -> {
              // A server of version 0.1 drops the field, and gives a note with one signature.
              if (!checkpoint.getNote().contains("\n— financechain/")) {
                throw Failures.tooOld();
              }
              return checkpoint;
            });
  }

  CompletableFuture<Page<Seal>> seals(String token) {
    ListSealsRequest request =
        ListSealsRequest.newBuilder()
            .setLedger(ledger)
            .setNewestFirst(true)
            .setPageToken(token)
            .build();
    return session
        .read(LedgerServiceGrpc.getListSealsMethod(), request)
        .thenApply(
            page ->
                new Page<>(
                    page.getSealsList().stream().map(Seal::new).toList(),
                    page.getNextPageToken(),
                    this::seals));
  }

  CompletableFuture<BalanceProof> balanceProof(String accountId, long seal, long size) {
    return session.read(
        LedgerServiceGrpc.getProveBalanceMethod(),
        ProveBalanceRequest.newBuilder()
            .setLedger(ledger)
            .setAccountId(Values.text(accountId))
            .setSeal(seal)
            .setSize(size)
            .build());
  }

  CompletableFuture<InclusionProof> inclusion(long sequence, long size) {
    return session.read(
        LedgerServiceGrpc.getProveInclusionMethod(),
        ProveInclusionRequest.newBuilder()
            .setLedger(ledger)
            .setSequence(sequence)
            .setSize(size)
            .build());
  }

  CompletableFuture<ConsistencyProof> consistency(long fromSize, long toSize) {
    return session.read(
        LedgerServiceGrpc.getProveConsistencyMethod(),
        ProveConsistencyRequest.newBuilder()
            .setLedger(ledger)
            .setFromSize(fromSize)
            .setToSize(toSize)
            .build());
  }
}
