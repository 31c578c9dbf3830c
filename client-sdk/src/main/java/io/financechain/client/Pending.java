package io.financechain.client;

import io.financechain.v1.BatchItem;
import io.financechain.v1.BatchResult;
import io.grpc.Deadline;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** A write that has its key and is yet to be answered. One thread has it at a time. */
final class Pending {
  /** What a server says of an item of a kind that it does not know. */
  private static final String NO_WRITE = "an item needs a write";

  final String key;
  final BatchItem item;
  final Deadline deadline;
  final CompletableFuture<Receipt> receipt = new CompletableFuture<>();

  /** Whether an attempt may have been applied. */
  boolean inDoubt;

  /** Why its whole batch did nothing, if it did. */
  @Nullable LedgerException batchFailure;

  Pending(String key, BatchItem item, Deadline deadline) {
    this.key = key;
    this.item = item;
    this.deadline = deadline;
  }

  void settle(BatchResult result) {
    if (result.hasReceipt()) {
      receipt.complete(
          new Receipt(result.getReceipt(), key, ledger -> Items.signedBytes(item, ledger)));
    } else if (Items.isOfANewKind(item) && result.getError().getMessage().startsWith(NO_WRITE)) {
      fail(Failures.tooOld());
    } else {
      fail(Failures.refusal(result.getError()));
    }
  }

  void fail(LedgerException last) {
    receipt.completeExceptionally(Failures.ofWrite(last, key, inDoubt));
  }

  /** Fails it for the sake of its whole batch, which says nothing of an earlier attempt. */
  void abandon(LedgerException last) {
    batchFailure = inDoubt ? null : last;
    receipt.completeExceptionally(inDoubt ? new OutcomeUnknownException(key, last) : last);
  }
}
