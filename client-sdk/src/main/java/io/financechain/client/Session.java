package io.financechain.client;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.financechain.v1.AdminServiceGrpc;
import io.financechain.v1.AtomicRequest;
import io.financechain.v1.BatchItem;
import io.financechain.v1.ErrorReason;
import io.financechain.v1.FollowRequest;
import io.financechain.v1.FollowResponse;
import io.financechain.v1.GetLedgerRequest;
import io.financechain.v1.Ledger;
import io.financechain.v1.LedgerServiceGrpc;
import io.financechain.v1.PreviewRequest;
import io.financechain.v1.RecoverOwnerKeyRequest;
import io.financechain.v1.ResetRequest;
import io.financechain.v1.ResetResponse;
import io.financechain.v1.SealRequest;
import io.financechain.v1.UpdateLedgerRequest;
import io.financechain.v1.WatchRequest;
import io.grpc.Deadline;
import io.grpc.MethodDescriptor;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What a client does behind its many methods: it starts calls, and knows those under way. */
final class Session {
  /** The highest that this client knows. */
  static final int API_LEVEL = 2;

  private static final int FOLLOW_WINDOW = 8;
  private static final Duration GRACE = Duration.ofSeconds(5);

  final Connection connection;

  final String expectedLedgerId;
  private final Gatherer gatherer;
  private final Set<CompletableFuture<?>> underWay = ConcurrentHashMap.newKeySet();

  /** What owners sign for. It is fetched again after a reset or a refused signature. */
  private volatile @Nullable Ledger signedFor;

  private volatile boolean closed;

  Session(Connection connection, String expectedLedgerId) {
    this.connection = connection;
    this.expectedLedgerId = expectedLedgerId;
    this.gatherer = new Gatherer(connection, expectedLedgerId);
  }

  <Q, A> CompletableFuture<A> read(MethodDescriptor<Q, A> method, Q request) {
    return closed
        ? failedFuture(Failures.closed())
        : tracked(Attempts.start(connection, method, request, connection.newDeadline()).answer);
  }

  CompletableFuture<Ledger> ledger() {
    return read(
        LedgerServiceGrpc.getGetLedgerMethod(),
        GetLedgerRequest.newBuilder().setLedger(connection.ledger).build());
  }

  CompletableFuture<Receipt> write(Write write) {
    if (closed) {
      return failedFuture(Failures.closed());
    }
    String key = write.keyOrNew();
    if (!write.isSigned()) {
      return gather(new Pending(key, write.toItem(key, null), connection.newDeadline()));
    }
    Deadline deadline = connection.newDeadline();
    return signing(ledger -> gather(new Pending(key, write.toItem(key, ledger), deadline)));
  }

  CompletableFuture<List<Outcome>> batch(List<Write> given) {
    if (closed) {
      return failedFuture(Failures.closed());
    }
    List<Write> writes = List.copyOf(given);
    Deadline deadline = connection.newDeadline();
    // A batch cannot be signed and sent again after a reset, as its other writes would be repeated.
    return tracked(
        writes.stream().anyMatch(Write::isSigned)
            ? signingAnew(ledger -> batch(writes, ledger, deadline))
            : batch(writes, null, deadline));
  }

  private CompletableFuture<List<Outcome>> batch(
      List<Write> writes, @Nullable Ledger ledger, Deadline deadline) {
    List<Pending> pending = new ArrayList<>(writes.size());
    List<CompletableFuture<Outcome>> outcomes = new ArrayList<>(writes.size());
    for (Write write : writes) {
      String key = write.keyOrNew();
      Pending next = new Pending(key, write.toItem(key, ledger), deadline);
      pending.add(next);
      outcomes.add(
          next.receipt.handle(
              (receipt, failure) -> new Outcome(receipt, (LedgerException) failure)));
    }
    if (!pending.isEmpty()) {
      gatherer.sendTogether(pending, deadline);
    }
    return CompletableFuture.allOf(outcomes.toArray(new CompletableFuture<?>[0]))
        .thenApply(
            all -> {
              LedgerException whole = pending.isEmpty() ? null : pending.get(0).batchFailure;
              if (whole != null) {
                throw whole;
              }
              return outcomes.stream().map(CompletableFuture::join).toList();
            });
  }

  CompletableFuture<Receipt> recover(RecoverOwnerKeyRequest.Builder request) {
    String key = request.getIdempotencyKey();
    request.setLedger(connection.ledger).setExpectedLedgerId(expectedLedgerId);
    return keyed(AdminServiceGrpc.getRecoverOwnerKeyMethod(), request.build(), key)
        .thenApply(receipt -> new Receipt(receipt, key, null));
  }

  CompletableFuture<Seal> seal(String key) {
    SealRequest request =
        SealRequest.newBuilder()
            .setIdempotencyKey(key)
            .setLedger(connection.ledger)
            .setExpectedLedgerId(expectedLedgerId)
            .build();
    return keyed(LedgerServiceGrpc.getSealMethod(), request, key).thenApply(Seal::new);
  }

  CompletableFuture<List<Receipt>> atomic(WriteGroup group) {
    return withItems(
        group,
        items -> {
          AtomicRequest request =
              AtomicRequest.newBuilder()
                  .addAllItems(items)
                  .setLedger(connection.ledger)
                  .setExpectedLedgerId(expectedLedgerId)
                  .build();
          return keyed(LedgerServiceGrpc.getAtomicMethod(), request, group.key)
              .thenApply(reply -> group.receipts(reply.getReceiptsList()));
        });
  }

  CompletableFuture<List<Receipt>> preview(WriteGroup group) {
    return withItems(
        group,
        items -> {
          PreviewRequest request =
              PreviewRequest.newBuilder()
                  .addAllItems(items)
                  .setLedger(connection.ledger)
                  .setExpectedLedgerId(expectedLedgerId)
                  .build();
          return read(LedgerServiceGrpc.getPreviewMethod(), request)
              .thenApply(reply -> group.receipts(reply.getReceiptsList()));
        });
  }

  /** To raise the level twice does no harm, so it is tried again as a read is. */
  CompletableFuture<Ledger> upgrade() {
    UpdateLedgerRequest request =
        UpdateLedgerRequest.newBuilder()
            .setApiLevel(API_LEVEL)
            .setLedger(connection.ledger)
            .setExpectedLedgerId(expectedLedgerId)
            .build();
    return read(LedgerServiceGrpc.getUpdateLedgerMethod(), request).thenCompose(raised -> ledger());
  }

  private <T> CompletableFuture<T> withItems(
      WriteGroup group, Function<List<BatchItem>, CompletableFuture<T>> send) {
    return group.isSigned()
        ? signing(ledger -> send.apply(group.items(ledger)))
        : send.apply(group.items(null));
  }

  /** Makes a write by a call of its own, which its key makes safe to try again. */
  private <Q, A> CompletableFuture<A> keyed(MethodDescriptor<Q, A> method, Q request, String key) {
    if (closed) {
      return failedFuture(Failures.closed());
    }
    Attempts<Q, A> call = Attempts.start(connection, method, request, connection.newDeadline());
    return tracked(
        call.answer.exceptionally(
            failure -> {
              throw Failures.ofWrite((LedgerException) failure, key, call.inDoubt());
            }));
  }

  /** A reset has no key. Naming the ledger that is to go keeps a retry from resetting the next. */
  CompletableFuture<ResetResponse> reset() {
    return ledger()
        .thenCompose(
            ledger -> reset(expectedLedgerId.isEmpty() ? ledger.getLedgerId() : expectedLedgerId));
  }

  private CompletableFuture<ResetResponse> reset(String oldId) {
    ResetRequest request =
        ResetRequest.newBuilder().setLedger(connection.ledger).setExpectedLedgerId(oldId).build();
    return change(
        AdminServiceGrpc.getResetMethod(),
        request,
        ErrorReason.LEDGER_ID_MISMATCH,
        () ->
            ledger()
                .thenApply(
                    now -> ResetResponse.newBuilder().setLedgerId(now.getLedgerId()).build()));
  }

  /**
   * Makes a change that has no idempotency key.
   *
   * @param ifRepeated how a retry is refused if an attempt whose reply was lost has made the change
   * @param lostReply then gives what that reply would have said
   */
  <Q, A> CompletableFuture<A> change(
      MethodDescriptor<Q, A> method,
      Q request,
      @Nullable ErrorReason ifRepeated,
      Supplier<CompletableFuture<A>> lostReply) {
    if (closed) {
      return failedFuture(Failures.closed());
    }
    Attempts<Q, A> call = Attempts.start(connection, method, request, connection.newDeadline());
    return tracked(
        call.answer.exceptionallyCompose(
            thrown -> {
              LedgerException failure = (LedgerException) thrown;
              if (!call.inDoubt()) {
                return failedFuture(failure);
              }
              CompletableFuture<A> unknown = failedFuture(new OutcomeUnknownException("", failure));
              return failure.reason() != ifRepeated
                  ? unknown
                  : lostReply.get().exceptionallyCompose(again -> unknown);
            }));
  }

  Watch watch(String accountId, long afterSequence) {
    return new Watch(
        connection,
        WatchRequest.newBuilder()
            .setAccountId(Values.text(accountId))
            .setAfterSequence(afterSequence)
            .setExpectedLedgerId(expectedLedgerId));
  }

  Inflow<FollowResponse> follow(long afterSequence) {
    return Inflow.start(
        connection,
        AdminServiceGrpc.getFollowMethod(),
        FollowRequest.newBuilder()
            .setLedger(connection.ledger)
            .setAfterSequence(afterSequence)
            .build(),
        FOLLOW_WINDOW,
        WatchedChannel.Patience.of(connection.patienceNanos()));
  }

  void close() {
    closed = true;
    Deadline grace = Deadline.after(GRACE.toNanos(), TimeUnit.NANOSECONDS);
    awaitAll(grace);
    connection.abort();
    awaitAll(Deadline.after(1, TimeUnit.SECONDS));
  }

  private void awaitAll(Deadline deadline) {
    CompletableFuture.allOf(underWay.toArray(new CompletableFuture<?>[0]))
        .handle((all, failure) -> true)
        .completeOnTimeout(
            false, deadline.timeRemaining(TimeUnit.NANOSECONDS), TimeUnit.NANOSECONDS)
        .join();
    gatherer.awaitIdle(deadline);
  }

  private CompletableFuture<Receipt> gather(Pending write) {
    gatherer.add(write);
    return write.receipt;
  }

  /** Signs for the ledger that it knows, and once more if a reset has replaced that. */
  private <T> CompletableFuture<T> signing(Function<Ledger, CompletableFuture<T>> send) {
    Ledger known = signedFor;
    if (known == null) {
      return signingAnew(send);
    }
    return tracked(
        completedFuture(known)
            .thenCompose(send)
            .exceptionallyCompose(
                failure -> {
                  // Another token may have another namespace, which is signed too.
                  if (Blocking.cause(failure) instanceof LedgerException e
                      && e.reason() == ErrorReason.SIGNATURE_INVALID) {
                    signedFor = null;
                  }
                  return Blocking.cause(failure) instanceof RefusedException refused
                          && refused.reason() == ErrorReason.LEDGER_ID_MISMATCH
                      ? signingAnew(send)
                      : failedFuture(failure);
                }));
  }

  private <T> CompletableFuture<T> signingAnew(Function<Ledger, CompletableFuture<T>> send) {
    return tracked(ledger().thenApply(fetched -> signedFor = fetched).thenCompose(send));
  }

  // Forgetting cannot fail, and a future is equal only to itself.
  @SuppressWarnings({"FutureReturnValueIgnored", "CollectionUndefinedEquality"})
  private <T> CompletableFuture<T> tracked(CompletableFuture<T> call) {
    underWay.add(call);
    call.whenComplete((result, failure) -> underWay.remove(call));
    return call;
  }
}
