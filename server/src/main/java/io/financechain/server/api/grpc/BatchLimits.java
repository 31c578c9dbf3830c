package io.financechain.server.api.grpc;

import static java.util.concurrent.CompletableFuture.completedFuture;

import com.google.protobuf.ByteString;
import com.google.rpc.Status;
import io.financechain.format.Limits;
import io.financechain.server.access.Caller;
import io.financechain.server.engine.Engine;
import io.financechain.server.ledger.Submission;
import io.financechain.server.refusal.RefusalException;
import io.financechain.server.shares.Holder;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Refuses a batch, before it runs, that is too large or whose reply could be. */
final class BatchLimits {

  private static final int RESULT_FRAME_BYTES = 6;

  private BatchLimits() {}

  static void checkItems(int items) {
    if (items > Limits.BATCH_ITEMS) {
      throw RefusalException.invalid(
          "items is past the limit of " + Limits.BATCH_ITEMS + " items a batch");
    }
  }

  static void checkLegs(long legs) {
    if (legs > Limits.BATCH_LEGS) {
      throw RefusalException.invalid(
          "items is past the limit of " + Limits.BATCH_LEGS + " legs a batch");
    }
  }

  /**
   * Gives the most that the reply can take, or fails if that is too much. It reads the ledger only
   * if reversals or captures leave that open.
   */
  static CompletableFuture<Long> checkReply(
      Engine engine, Caller caller, List<Submission> work, int errors) {
    long ofErrors = (long) errors * ReplySizes.ERROR_BYTES;
    long most = ofErrors + ReplySizes.atWorst(work);
    if (most <= Limits.MESSAGE_BYTES) {
      return completedFuture(most);
    }
    return engine
        .read(Holder.of(caller), view -> ofErrors + ReplySizes.in(view, caller, work))
        .thenApply(BatchLimits::requireFits);
  }

  /** Cuts an error's message so that its result is no larger than was reckoned. */
  static Status shortened(Status status) {
    int excess = status.getSerializedSize() + RESULT_FRAME_BYTES - ReplySizes.ERROR_BYTES;
    if (excess <= 0) {
      return status;
    }
    ByteString message = status.getMessageBytes();
    // The cause comes last, so it is the middle that goes. Each cut may split a character.
    int kept = (message.size() - excess - "...".length()) / 2;
    String start = message.substring(0, kept).toStringUtf8();
    String end = message.substring(message.size() - kept).toStringUtf8();
    return status.toBuilder().setMessage((start + "..." + end).replace("\ufffd", "")).build();
  }

  private static long requireFits(long bytes) {
    if (bytes > Limits.MESSAGE_BYTES) {
      throw RefusalException.invalid(
          "the reply to this batch could pass the limit of 4 MiB; send smaller batches");
    }
    return bytes;
  }
}
