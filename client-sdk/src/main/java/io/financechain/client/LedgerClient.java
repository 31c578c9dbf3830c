package io.financechain.client;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import com.google.protobuf.ByteString;
import io.financechain.format.VerificationException;
import io.financechain.format.WitnessPolicy;
import io.financechain.v1.BalanceProof;
import io.financechain.v1.Checkpoint;
import io.financechain.v1.ConsistencyProof;
import io.financechain.v1.FollowResponse;
import io.financechain.v1.GetTransactionRequest;
import io.financechain.v1.InclusionProof;
import io.financechain.v1.Ledger;
import io.financechain.v1.RecoverOwnerKeyRequest;
import io.financechain.v1.ResetResponse;
import io.financechain.v1.StatementLine;
import io.financechain.v1.VerifyChainResponse;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A connection to one ledger. Make one, and share it among threads.
 *
 * <ul>
 *   <li>Each write gets an idempotency key, which its retries keep, so it is applied at most once.
 *   <li>A call is tried again, with growing pauses, until its timeout. It then throws an {@link
 *       UnavailableException} if nothing was changed, or an {@link OutcomeUnknownException} with
 *       the key.
 *   <li>Writes that overlap are gathered into batches, and may be applied in any order. For an
 *       order, wait for each, or use {@link #batch}.
 *   <li>A method whose name ends in {@code Async} fails its future where its twin throws, but for a
 *       malformed argument. It blocks only while very many writes wait to be sent. Cancelling a
 *       future does not withdraw a write.
 *   <li>A stream of a list fetches each page when it is reached.
 * </ul>
 */
public final class LedgerClient implements AutoCloseable {

  private final Session session;
  private final Reads reads;
  private final Proving proving;

  LedgerClient(Session session, @Nullable String verifierKey, @Nullable WitnessPolicy witnesses) {
    this.session = session;
    this.reads = new Reads(session);
    this.proving = new Proving(this, session, verifierKey, witnesses);
  }

  /** Returns a client with no token or TLS. It takes addresses as {@link #builder} does. */
  public static LedgerClient connect(String address, String... more) {
    return builder(address, more).build();
  }

  /**
   * Begins a client of the server at {@code HOST:PORT}, which is its gRPC address. Give it several
   * nodes of a cluster, apart or with commas between them, and it turns to another when one fails.
   */
  public static ClientBuilder builder(String address, String... more) {
    return new ClientBuilder(more.length == 0 ? address : address + "," + String.join(",", more));
  }

  /** Returns the calls about ledgers and nodes. */
  public Admin admin() {
    return new Admin(session);
  }

  /** Applies a write. */
  @CanIgnoreReturnValue
  public Receipt submit(Write write) {
    return Blocking.await(submitAsync(write));
  }

  /** As {@link #submit(Write)}. */
  public CompletableFuture<Receipt> submitAsync(Write write) {
    return session.write(write);
  }

  /**
   * Applies up to 8,192 writes in one call, as if one after another. It is not atomic: look at each
   * outcome. It throws only if the call as a whole did nothing.
   */
  public List<Outcome> batch(List<Write> writes) {
    return Blocking.await(batchAsync(writes));
  }

  /** As {@link #batch(List)}. */
  public CompletableFuture<List<Outcome>> batchAsync(List<Write> writes) {
    return session.batch(writes);
  }

  /**
   * Applies up to 256 writes, all or none, and returns a receipt for each. Each sees those before
   * it. A refusal names the write at fault as its {@link RefusedException#item}.
   *
   * <p>Give each write a key, or none. With none, the key of an {@link OutcomeUnknownException} is
   * for {@link #atomic(String, List)}.
   */
  @CanIgnoreReturnValue
  public List<Receipt> atomic(List<Write> writes) {
    return Blocking.await(atomicAsync(writes));
  }

  /** As {@link #atomic(List)}. */
  public CompletableFuture<List<Receipt>> atomicAsync(List<Write> writes) {
    return session.atomic(new WriteGroup(null, writes));
  }

  /**
   * As {@link #atomic(List)}, under one key of yours. The writes get the keys {@code KEY/0}, {@code
   * KEY/1} and so on.
   */
  @CanIgnoreReturnValue
  public List<Receipt> atomic(String idempotencyKey, List<Write> writes) {
    return Blocking.await(atomicAsync(idempotencyKey, writes));
  }

  /** As {@link #atomic(String, List)}. */
  public CompletableFuture<List<Receipt>> atomicAsync(String idempotencyKey, List<Write> writes) {
    return session.atomic(new WriteGroup(idempotencyKey, writes));
  }

  /**
   * Returns or throws what {@link #atomic(List)} would now, but writes nothing. The receipts have
   * no sequence or hash.
   */
  public List<Receipt> preview(List<Write> writes) {
    return Blocking.await(previewAsync(writes));
  }

  /** As {@link #preview(List)}. */
  public CompletableFuture<List<Receipt>> previewAsync(List<Write> writes) {
    return session.preview(new WriteGroup(null, writes));
  }

  /** As {@link #preview(List)}, for {@link #atomic(String, List)}. */
  public List<Receipt> preview(String idempotencyKey, List<Write> writes) {
    return Blocking.await(previewAsync(idempotencyKey, writes));
  }

  /** As {@link #preview(String, List)}. */
  public CompletableFuture<List<Receipt>> previewAsync(String idempotencyKey, List<Write> writes) {
    return session.preview(new WriteGroup(idempotencyKey, writes));
  }

  /** Brings money into an account, which is opened if it is unknown. */
  @CanIgnoreReturnValue
  public Receipt deposit(String destination, BigDecimal amount) {
    return Blocking.await(depositAsync(destination, amount));
  }

  /** As {@link #deposit(String, BigDecimal)}. */
  public CompletableFuture<Receipt> depositAsync(String destination, BigDecimal amount) {
    return submitAsync(Write.deposit(destination, amount));
  }

  /** Takes money out of an account. */
  @CanIgnoreReturnValue
  public Receipt withdraw(String origin, BigDecimal amount) {
    return Blocking.await(withdrawAsync(origin, amount));
  }

  /** As {@link #withdraw(String, BigDecimal)}. */
  public CompletableFuture<Receipt> withdrawAsync(String origin, BigDecimal amount) {
    return submitAsync(Write.withdraw(origin, amount));
  }

  /** Moves money between two accounts of one asset. */
  @CanIgnoreReturnValue
  public Receipt transfer(String origin, String destination, BigDecimal amount) {
    return Blocking.await(transferAsync(origin, destination, amount));
  }

  /** As {@link #transfer(String, String, BigDecimal)}. */
  public CompletableFuture<Receipt> transferAsync(
      String origin, String destination, BigDecimal amount) {
    return submitAsync(Write.transfer(origin, destination, amount));
  }

  /** Applies legs in order, all or none. */
  @CanIgnoreReturnValue
  public Receipt post(List<Leg> legs) {
    return Blocking.await(postAsync(legs));
  }

  /** As {@link #post(List)}. */
  public CompletableFuture<Receipt> postAsync(List<Leg> legs) {
    return submitAsync(Write.post(legs));
  }

  /** Undoes a transaction's legs, once only, and less what has been refunded. */
  @CanIgnoreReturnValue
  public Receipt reverse(long sequence) {
    return Blocking.await(reverseAsync(sequence));
  }

  /** As {@link #reverse(long)}. */
  public CompletableFuture<Receipt> reverseAsync(long sequence) {
    return submitAsync(Write.reverse(sequence));
  }

  /** Gives back part of a transaction: one amount for each of its legs. */
  @CanIgnoreReturnValue
  public Receipt refund(long sequence, List<BigDecimal> amounts) {
    return Blocking.await(refundAsync(sequence, amounts));
  }

  /** As {@link #refund(long, List)}. */
  public CompletableFuture<Receipt> refundAsync(long sequence, List<BigDecimal> amounts) {
    return submitAsync(Write.refund(sequence, amounts));
  }

  /** Sets money aside for a time at most. The receipt's sequence is the hold's id. */
  @CanIgnoreReturnValue
  public Receipt placeHold(
      String origin, String destination, BigDecimal amount, Duration expiresIn) {
    return Blocking.await(placeHoldAsync(origin, destination, amount, expiresIn));
  }

  /** As {@link #placeHold(String, String, BigDecimal, Duration)}. */
  public CompletableFuture<Receipt> placeHoldAsync(
      String origin, String destination, BigDecimal amount, Duration expiresIn) {
    return submitAsync(Write.placeHold(origin, destination, amount, expiresIn));
  }

  /** Pays up to the amount of a hold, and frees the rest. */
  @CanIgnoreReturnValue
  public Receipt captureHold(long holdId, BigDecimal amount) {
    return Blocking.await(captureHoldAsync(holdId, amount));
  }

  /** As {@link #captureHold(long, BigDecimal)}. */
  public CompletableFuture<Receipt> captureHoldAsync(long holdId, BigDecimal amount) {
    return submitAsync(Write.captureHold(holdId, amount));
  }

  /** Has a hold set this amount aside from now on. */
  @CanIgnoreReturnValue
  public Receipt adjustHold(long holdId, BigDecimal amount) {
    return Blocking.await(adjustHoldAsync(holdId, amount));
  }

  /** As {@link #adjustHold(long, BigDecimal)}. */
  public CompletableFuture<Receipt> adjustHoldAsync(long holdId, BigDecimal amount) {
    return submitAsync(Write.adjustHold(holdId, amount));
  }

  /** Frees a hold. */
  @CanIgnoreReturnValue
  public Receipt releaseHold(long holdId) {
    return Blocking.await(releaseHoldAsync(holdId));
  }

  /** As {@link #releaseHold(long)}. */
  public CompletableFuture<Receipt> releaseHoldAsync(long holdId) {
    return submitAsync(Write.releaseHold(holdId));
  }

  /** Opens an account with settings. */
  @CanIgnoreReturnValue
  public Receipt openAccount(String accountId, AccountOptions options) {
    return Blocking.await(openAccountAsync(accountId, options));
  }

  /** As {@link #openAccount(String, AccountOptions)}. */
  public CompletableFuture<Receipt> openAccountAsync(String accountId, AccountOptions options) {
    return submitAsync(Write.openAccount(accountId, options));
  }

  /** Changes those of an account's settings that the options name. */
  @CanIgnoreReturnValue
  public Receipt updateAccount(String accountId, AccountOptions options) {
    return Blocking.await(updateAccountAsync(accountId, options));
  }

  /** As {@link #updateAccount(String, AccountOptions)}. */
  public CompletableFuture<Receipt> updateAccountAsync(String accountId, AccountOptions options) {
    return submitAsync(Write.updateAccount(accountId, options));
  }

  /** Adds an asset with so many digits after the decimal point. */
  @CanIgnoreReturnValue
  public Receipt defineAsset(String code, int scale) {
    return Blocking.await(defineAssetAsync(code, scale));
  }

  /** As {@link #defineAsset(String, int)}. */
  public CompletableFuture<Receipt> defineAssetAsync(String code, int scale) {
    return submitAsync(Write.defineAsset(code, scale));
  }

  /** Returns the ledger's id, default asset, verifier key, settings and latest sequence. */
  public Ledger ledger() {
    return Blocking.await(ledgerAsync());
  }

  /** As {@link #ledger()}. */
  public CompletableFuture<Ledger> ledgerAsync() {
    return session.ledger();
  }

  /**
   * Raises the ledger to API level 2, for good, and returns it. Verifiers of version 0.1 cannot
   * check the writes that this allows.
   */
  @CanIgnoreReturnValue
  public Ledger upgrade() {
    return Blocking.await(upgradeAsync());
  }

  /** As {@link #upgrade()}. */
  public CompletableFuture<Ledger> upgradeAsync() {
    return session.upgrade();
  }

  /** Returns what an account holds. */
  public Balance balance(String accountId) {
    return Blocking.await(balanceAsync(accountId));
  }

  /** As {@link #balance(String)}. */
  public CompletableFuture<Balance> balanceAsync(String accountId) {
    return reads.balance(accountId, null);
  }

  /** Returns what an account held after all transactions up to and including a time. */
  public Balance balance(String accountId, Instant at) {
    return Blocking.await(balanceAsync(accountId, at));
  }

  /** As {@link #balance(String, Instant)}. */
  public CompletableFuture<Balance> balanceAsync(String accountId, Instant at) {
    return reads.balance(accountId, at);
  }

  /** Returns what is booked to an account up to and including an effective date. */
  public BookedBalance bookedBalance(String accountId, Instant effectiveAt) {
    return Blocking.await(bookedBalanceAsync(accountId, effectiveAt));
  }

  /** As {@link #bookedBalance(String, Instant)}. */
  public CompletableFuture<BookedBalance> bookedBalanceAsync(
      String accountId, Instant effectiveAt) {
    return reads.booked(accountId, effectiveAt, null);
  }

  /** As {@link #bookedBalance(String, Instant)}, as it was known at a time. */
  public BookedBalance bookedBalance(String accountId, Instant effectiveAt, Instant knownAt) {
    return Blocking.await(bookedBalanceAsync(accountId, effectiveAt, knownAt));
  }

  /** As {@link #bookedBalance(String, Instant, Instant)}. */
  public CompletableFuture<BookedBalance> bookedBalanceAsync(
      String accountId, Instant effectiveAt, Instant knownAt) {
    return reads.booked(accountId, effectiveAt, knownAt);
  }

  /** Returns an account's balance and settings. */
  public Account account(String accountId) {
    return Blocking.await(accountAsync(accountId));
  }

  /** As {@link #account(String)}. */
  public CompletableFuture<Account> accountAsync(String accountId) {
    return reads.account(accountId);
  }

  /** Returns the accounts whose id starts with a prefix, in the order of their ids. */
  public Stream<Account> accounts(String prefix) {
    return Page.stream(() -> accountsAsync(prefix));
  }

  /** Fetches the first page of {@link #accounts(String)}. */
  public CompletableFuture<Page<Account>> accountsAsync(String prefix) {
    return findAccountsAsync(AccountQuery.all().prefix(prefix));
  }

  /** Returns the accounts that match a query, in the order of their ids. */
  public Stream<Account> findAccounts(AccountQuery query) {
    return Page.stream(() -> findAccountsAsync(query));
  }

  /** Fetches the first page of {@link #findAccounts}. */
  public CompletableFuture<Page<Account>> findAccountsAsync(AccountQuery query) {
    return reads.accounts(query, "");
  }

  /** Returns the transactions that match a query. A write is found once it is acknowledged. */
  public Stream<Transaction> findTransactions(TransactionQuery query) {
    return Page.stream(() -> findTransactionsAsync(query));
  }

  /** Fetches the first page of {@link #findTransactions}. */
  public CompletableFuture<Page<Transaction>> findTransactionsAsync(TransactionQuery query) {
    return reads.transactions(query, "");
  }

  /** Returns the rows of a trial balance, all as of one sequence. */
  public Stream<TrialBalanceRow> trialBalance(TrialBalanceQuery query) {
    return Page.stream(() -> trialBalanceAsync(query).thenApply(TrialBalancePage::plain));
  }

  /** Fetches the first page of {@link #trialBalance}, which also has that sequence. */
  public CompletableFuture<TrialBalancePage> trialBalanceAsync(TrialBalanceQuery query) {
    return reads.trialBalance(query, "");
  }

  /** Returns part of an account's chain. */
  public Stream<Block> blocks(String accountId, Range range) {
    return Page.stream(() -> blocksAsync(accountId, range));
  }

  /** Fetches the first page of {@link #blocks(String, Range)}. */
  public CompletableFuture<Page<Block>> blocksAsync(String accountId, Range range) {
    return reads.blocks(accountId, range.request, "");
  }

  /** Returns the transaction at a place in the journal. */
  public Transaction transaction(long sequence) {
    return Blocking.await(transactionAsync(sequence));
  }

  /** As {@link #transaction(long)}. */
  public CompletableFuture<Transaction> transactionAsync(long sequence) {
    return reads.transaction(GetTransactionRequest.newBuilder().setSequence(sequence));
  }

  /**
   * Returns the transaction that was made under an idempotency key. That there is none yet does not
   * show that a write in doubt will never be applied.
   */
  public Transaction transactionByKey(String idempotencyKey) {
    return Blocking.await(transactionByKeyAsync(idempotencyKey));
  }

  /** As {@link #transactionByKey(String)}. */
  public CompletableFuture<Transaction> transactionByKeyAsync(String idempotencyKey) {
    return reads.transaction(
        GetTransactionRequest.newBuilder().setIdempotencyKey(Values.text(idempotencyKey)));
  }

  /** Returns a hold, open or ended. */
  public Hold hold(long holdId) {
    return Blocking.await(holdAsync(holdId));
  }

  /** As {@link #hold(long)}. */
  public CompletableFuture<Hold> holdAsync(long holdId) {
    return reads.hold(holdId);
  }

  /** Returns the open holds on an account's money, oldest first. */
  public Stream<Hold> holds(String accountId) {
    return Page.stream(() -> holdsAsync(accountId));
  }

  /** Fetches the first page of {@link #holds(String)}. */
  public CompletableFuture<Page<Hold>> holdsAsync(String accountId) {
    return reads.holds(accountId, false, "");
  }

  /** Returns the open holds that an account may capture, oldest first. */
  public Stream<Hold> incomingHolds(String accountId) {
    return Page.stream(() -> incomingHoldsAsync(accountId));
  }

  /** Fetches the first page of {@link #incomingHolds(String)}. */
  public CompletableFuture<Page<Hold>> incomingHoldsAsync(String accountId) {
    return reads.holds(accountId, true, "");
  }

  /** Returns the totals of each asset. */
  public Stream<Totals> totals() {
    return Page.stream(() -> totalsAsync());
  }

  /** Fetches the first page of {@link #totals()}. */
  public CompletableFuture<Page<Totals>> totalsAsync() {
    return reads.totals("");
  }

  /**
   * Returns the transactions after a sequence, past and then live, with no gap or repeat. The
   * stream blocks for the next one, and resumes by itself after any outage. Close it, from any
   * thread, to end it. After a reset it throws.
   */
  public Stream<Transaction> watch(long afterSequence) {
    return watch(afterSequence, "");
  }

  /** As {@link #watch(long)}, for the transactions that touch one account. */
  public Stream<Transaction> watch(long afterSequence, String accountId) {
    Watch watch = session.watch(accountId, afterSequence);
    return Blocking.stream(watch::next).onClose(watch::close);
  }

  /** As {@link #watch(long)}, on a thread of its own. Cancel the future to end it. */
  public CompletableFuture<Void> watchAsync(long afterSequence, Consumer<Transaction> listener) {
    return watchAsync(afterSequence, "", listener);
  }

  /** As {@link #watch(long, String)}, on a thread of its own. Cancel the future to end it. */
  @SuppressWarnings("FutureReturnValueIgnored") // Closing cannot fail.
  public CompletableFuture<Void> watchAsync(
      long afterSequence, String accountId, Consumer<Transaction> listener) {
    Stream<Transaction> transactions = watch(afterSequence, accountId);
    CompletableFuture<Void> end =
        Background.call(
                () -> {
                  transactions.forEach(listener);
                  return true;
                })
            .thenRun(() -> {});
    end.whenComplete((done, failure) -> transactions.close());
    return end;
  }

  /** Has the server check an account's chain. That finds damage, not dishonesty. */
  public VerifyChainResponse verifyChain(String accountId) {
    return Blocking.await(verifyChainAsync(accountId));
  }

  /** As {@link #verifyChain(String)}. */
  public CompletableFuture<VerifyChainResponse> verifyChainAsync(String accountId) {
    return reads.verifyChain(accountId);
  }

  /** Returns a signed checkpoint that covers all that was acknowledged. */
  public Checkpoint checkpoint() {
    return Blocking.await(checkpointAsync());
  }

  /** As {@link #checkpoint()}. */
  public CompletableFuture<Checkpoint> checkpointAsync() {
    return reads.checkpoint();
  }

  /**
   * Returns the latest checkpoint that meets the server's witness policy, and does not check it. It
   * waits up to so long for one that covers all that was acknowledged.
   */
  public Checkpoint witnessedCheckpoint(Duration patience) {
    return proving.witnessed(ledger().getSequence(), patience);
  }

  /** As {@link #witnessedCheckpoint}. */
  public CompletableFuture<Checkpoint> witnessedCheckpointAsync(Duration patience) {
    return Background.call(() -> witnessedCheckpoint(patience));
  }

  /** Returns proof that a transaction is in the checkpoint of a size. */
  public InclusionProof proveInclusion(long sequence, long size) {
    return Blocking.await(proveInclusionAsync(sequence, size));
  }

  /** As {@link #proveInclusion(long, long)}. */
  public CompletableFuture<InclusionProof> proveInclusionAsync(long sequence, long size) {
    return reads.inclusion(sequence, size);
  }

  /** Returns proof that the checkpoint of one size extends that of another. */
  public ConsistencyProof proveConsistency(long fromSize, long toSize) {
    return Blocking.await(proveConsistencyAsync(fromSize, toSize));
  }

  /** As {@link #proveConsistency(long, long)}. */
  public CompletableFuture<ConsistencyProof> proveConsistencyAsync(long fromSize, long toSize) {
    return reads.consistency(fromSize, toSize);
  }

  /**
   * Checks that the write which a receipt answered, and its balances, are in a signed checkpoint,
   * and returns that checkpoint to keep.
   */
  @CanIgnoreReturnValue
  public Checkpoint verify(Receipt receipt) throws VerificationException {
    return proving.receipt(receipt);
  }

  /** As {@link #verify(Receipt)}. */
  public CompletableFuture<Checkpoint> verifyAsync(Receipt receipt) {
    return Background.call(() -> verify(receipt));
  }

  /**
   * Returns part of an account's chain, having checked its hashes, its balances and that it is in a
   * signed checkpoint. It must hold a transaction, and fit in memory.
   */
  @CanIgnoreReturnValue
  public Statement verifyStatement(String accountId, Range range) throws VerificationException {
    return proving.statement(accountId, range);
  }

  /** As {@link #verifyStatement(String, Range)}. */
  public CompletableFuture<Statement> verifyStatementAsync(String accountId, Range range) {
    return Background.call(() -> verifyStatement(accountId, range));
  }

  /**
   * As {@link #verifyStatement}, and it checks that no block of the range is missing. A range with
   * no end ends with the latest seal. It may be quiet, and then has no block.
   */
  @CanIgnoreReturnValue
  public Statement verifyCompleteStatement(String accountId, Range range)
      throws VerificationException {
    return proving.completeStatement(accountId, range);
  }

  /** As {@link #verifyCompleteStatement}. */
  public CompletableFuture<Statement> verifyCompleteStatementAsync(String accountId, Range range) {
    return Background.call(() -> verifyCompleteStatement(accountId, range));
  }

  /** Returns an account's balance as of the latest seal, having checked that the seal counts it. */
  @CanIgnoreReturnValue
  public SealedBalance verifyBalance(String accountId) throws VerificationException {
    return verifyBalance(accountId, 0);
  }

  /** As {@link #verifyBalance(String)}, for the seal with a sequence. */
  @CanIgnoreReturnValue
  public SealedBalance verifyBalance(String accountId, long seal) throws VerificationException {
    return proving.balance(accountId, seal);
  }

  /** As {@link #verifyBalance(String, long)}; 0 is the latest seal. */
  public CompletableFuture<SealedBalance> verifyBalanceAsync(String accountId, long seal) {
    return Background.call(() -> verifyBalance(accountId, seal));
  }

  /** Checks that the ledger still has all of an earlier checkpoint, and returns the latest. */
  @CanIgnoreReturnValue
  public Checkpoint verifySince(Checkpoint earlier) throws VerificationException {
    return proving.extension(earlier);
  }

  /** As {@link #verifySince(Checkpoint)}. */
  public CompletableFuture<Checkpoint> verifySinceAsync(Checkpoint earlier) {
    return Background.call(() -> verifySince(earlier));
  }

  /**
   * Returns those blocks of a range that a checkpoint covers, each with its proof, for a {@link
   * Verifier} elsewhere.
   */
  public Stream<ProvenBlock> provenBlocks(String accountId, Range range, Checkpoint checkpoint) {
    return new StatementProofs(this, accountId, checkpoint).blocks(range);
  }

  /** Returns those blocks as the lines of a proof file, for {@link Verifier#beginStatement}. */
  public Stream<StatementLine> statementLines(
      String accountId, Range range, Checkpoint checkpoint) {
    return new StatementProofs(this, accountId, checkpoint).lines(range);
  }

  /**
   * As {@link #statementLines}, with what shows that no block of the range is missing. A range with
   * no end ends with the latest seal.
   *
   * @throws VerificationException if nothing in the checkpoint shows that the range has ended
   */
  public Stream<StatementLine> completeStatementLines(
      String accountId, Range range, Checkpoint checkpoint) throws VerificationException {
    return new StatementProofs(this, accountId, checkpoint).completeLines(range);
  }

  /**
   * Has the server seal all that was acknowledged. That needs an admin's token for all accounts.
   */
  @CanIgnoreReturnValue
  public Seal seal() {
    return Blocking.await(sealAsync());
  }

  /** As {@link #seal()}. */
  public CompletableFuture<Seal> sealAsync() {
    return session.seal(IdempotencyKeys.next());
  }

  /** Returns the seals, newest first. */
  public Stream<Seal> seals() {
    return Page.stream(this::sealsAsync);
  }

  /** Fetches the first page of {@link #seals()}. */
  public CompletableFuture<Page<Seal>> sealsAsync() {
    return reads.seals("");
  }

  /**
   * Returns proof of an account's balance as of a seal, and does not check it.
   *
   * @param seal its sequence, or 0 for the latest
   * @param size that of your checkpoint, or 0 to get the latest with the proof
   */
  public BalanceProof proveBalance(String accountId, long seal, long size) {
    return Blocking.await(proveBalanceAsync(accountId, seal, size));
  }

  /** As {@link #proveBalance}. */
  public CompletableFuture<BalanceProof> proveBalanceAsync(String accountId, long seal, long size) {
    return reads.balanceProof(accountId, seal, size);
  }

  /**
   * Replaces a lost owner key without its signature. Every audit reports this; say why in the
   * metadata.
   */
  @CanIgnoreReturnValue
  public Receipt recoverOwnerKey(
      String accountId, ByteString publicKey, String idempotencyKey, Map<String, String> metadata) {
    return Blocking.await(recoverOwnerKeyAsync(accountId, publicKey, idempotencyKey, metadata));
  }

  /** As {@link #recoverOwnerKey(String, ByteString, String, Map)}. */
  public CompletableFuture<Receipt> recoverOwnerKeyAsync(
      String accountId, ByteString publicKey, String idempotencyKey, Map<String, String> metadata) {
    return session.recover(
        RecoverOwnerKeyRequest.newBuilder()
            .setAccountId(Values.text(accountId))
            .setOwnerKey(publicKey)
            .setIdempotencyKey(Values.key(idempotencyKey))
            .putAllMetadata(Values.text(metadata)));
  }

  /**
   * Moves the ledger to the archive, and starts an empty one. If the reply was lost, the result
   * does not say where the old one is.
   */
  @CanIgnoreReturnValue
  public ResetResponse reset() {
    return Blocking.await(resetAsync());
  }

  /** As {@link #reset()}. */
  public CompletableFuture<ResetResponse> resetAsync() {
    return session.reset();
  }

  /**
   * Returns the bytes of a backup, piece by piece. If the stream throws, the backup is not whole.
   */
  public Stream<ByteString> backup() {
    Backup backup = new Backup(session.connection);
    return Blocking.stream(backup::next).onClose(backup::close);
  }

  /**
   * Returns the commits after a sequence, past and then live, for a copy of the ledger. If the
   * stream throws an {@link UnavailableException}, ask again from what the copy has. Close it, from
   * any thread, to end it.
   */
  public Stream<FollowResponse> follow(long afterSequence) {
    Inflow<FollowResponse> commits = session.follow(afterSequence);
    return Blocking.stream(commits::next).onClose(commits::cancel);
  }

  /** Gives the calls in flight five seconds to finish, fails the rest, and ends the watches. */
  @Override
  public void close() {
    session.close();
  }
}
