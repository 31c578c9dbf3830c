package io.financechain.server.api.grpc;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;

import com.google.protobuf.ByteString;
import com.google.rpc.Status;
import io.financechain.format.Limits;
import io.financechain.server.access.Caller;
import io.financechain.server.access.Sight;
import io.financechain.server.engine.Engine;
import io.financechain.server.ledger.Change;
import io.financechain.server.ledger.Names;
import io.financechain.server.ledger.Request;
import io.financechain.server.ledger.Subject;
import io.financechain.server.ledger.Write;
import io.financechain.server.refusal.RefusalException;
import io.financechain.server.shares.Holder;
import io.financechain.server.store.View;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** Refuses a batch, before it runs, that is too large or whose reply could be. */
final class BatchLimits {

  // The most that each part of a reply takes on the wire. A full batch of errors just fits.
  private static final int ERROR_BYTES = Limits.MESSAGE_BYTES / Limits.BATCH_ITEMS;
  private static final int RESULT_FRAME_BYTES = 6;
  private static final int RECEIPT_BYTES = 69;
  private static final int ACCOUNT_BYTES_WITHOUT_ID = 93;
  private static final int ACCOUNT_BYTES = ACCOUNT_BYTES_WITHOUT_ID + Names.MAX_BYTES;
  static final int LARGEST_RECEIPT_BYTES =
      RECEIPT_BYTES + 2 * Limits.TRANSACTION_LEGS * ACCOUNT_BYTES;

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
   * if reversals leave that open.
   */
  static CompletableFuture<Long> checkReply(
      Engine engine, Caller caller, List<Write> writes, int errors) {
    long bytes = (long) errors * ERROR_BYTES;
    List<Long> reversed = new ArrayList<>(0);
    for (Write write : writes) {
      Request request = write.request();
      if (request instanceof Request.Reverse) {
        reversed.add(request.subject());
      } else {
        boolean isLong = request instanceof Request.Payment payment && payment.legCount() > 1;
        bytes += isLong ? resultBytes(request::accounts) : ERROR_BYTES;
      }
    }
    long most = bytes + (long) reversed.size() * LARGEST_RECEIPT_BYTES;
    if (most <= Limits.MESSAGE_BYTES) {
      return completedFuture(most);
    }
    long others = bytes;
    return engine
        .read(Holder.of(caller), view -> others + reversalBytes(view, caller, reversed))
        .thenApply(BatchLimits::requireFits);
  }

  /** Cuts an error's message so that its result is no larger than was reckoned. */
  static Status shortened(Status status) {
    int excess = status.getSerializedSize() + RESULT_FRAME_BYTES - ERROR_BYTES;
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

  private static long reversalBytes(View view, Caller caller, List<Long> sequences) {
    long bytes = 0;
    for (int i = 0; i < sequences.size() && bytes <= Limits.MESSAGE_BYTES; i++) {
      Subject original = view.subject(sequences.get(i));
      if (original == null) {
        // It may be anything by the time its turn comes.
        bytes += LARGEST_RECEIPT_BYTES;
      } else {
        Change change = original.transaction().change();
        boolean isLong = change.legs().size() > 1 && Sight.sees(caller, change);
        bytes += isLong ? resultBytes(change::accounts) : ERROR_BYTES;
      }
    }
    return bytes;
  }

  /** Only several legs need this: a receipt for two accounts is no larger than an error. */
  private static long resultBytes(Consumer<Consumer<String>> named) {
    Set<String> accounts = new HashSet<>();
    named.accept(accounts::add);
    long bytes = RECEIPT_BYTES;
    for (String id : accounts) {
      bytes += ACCOUNT_BYTES_WITHOUT_ID + id.getBytes(UTF_8).length;
    }
    return Math.max(ERROR_BYTES, bytes);
  }
}
