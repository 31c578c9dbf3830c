package io.financechain.server.api.grpc;

import static com.google.common.base.Preconditions.checkState;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.EnumMultiset;
import com.google.common.collect.Multiset;
import com.google.protobuf.ByteString;
import io.financechain.server.api.metrics.Meters;
import io.financechain.server.engine.Replies;
import io.financechain.server.ledger.chain.Buffer;
import io.financechain.server.refusal.Refusal;
import io.financechain.server.refusal.Statuses;
import io.financechain.server.wire.ProtoFields;
import io.financechain.v1.BatchResponse;
import io.financechain.v1.BatchResult;
import io.financechain.v1.ErrorReason;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A BatchResponse, encoded as its outcomes come. */
final class BatchReply implements Replies {
  /** That of a transfer between ids of up to 12 bytes. */
  private static final int USUAL_RESULT_BYTES = 196;

  private final Map<Integer, Refusal> unsent;
  private final int items;
  private final Multiset<ErrorReason> refusals = EnumMultiset.create(ErrorReason.class);

  /** It is made only when the batch runs, so one that is shed or waits does not have it. */
  private @Nullable ProtoFields out;

  private int results;
  private int resultStart;
  private int receiptStart;

  /** The refusals are of the items that never reach the engine, by their index. */
  BatchReply(int items, Map<Integer, Refusal> unsent) {
    this.items = items;
    this.unsent = unsent;
  }

  @Override
  public ProtoFields beginReceipt(boolean ofGroup) {
    addUnsent();
    resultStart = out().beginLong(BatchResponse.RESULTS_FIELD_NUMBER);
    receiptStart =
        out()
            .beginLong(
                ofGroup ? BatchResult.ATOMIC_FIELD_NUMBER : BatchResult.RECEIPT_FIELD_NUMBER);
    return out();
  }

  @Override
  public void endReceipt() {
    out().endLong(receiptStart);
    out().endLong(resultStart);
    results++;
  }

  @Override
  public void refuse(Refusal refusal, boolean replayed) {
    addUnsent();
    addError(refusal, replayed);
  }

  /** Returns the whole response, and counts its outcomes. */
  ByteString finish(Meters meters) {
    addUnsent();
    checkState(results == items, "%s of %s items have an outcome", results, items);
    refusals.forEachEntry((reason, count) -> meters.batchItemsEnded(reason.name(), count));
    meters.batchItemsEnded("OK", items - refusals.size());
    return out().buffer().slice(0, out().buffer().size());
  }

  private void addUnsent() {
    while (!unsent.isEmpty() && unsent.containsKey(results)) {
      addError(requireNonNull(unsent.get(results)), false);
    }
  }

  private void addError(Refusal refusal, boolean replayed) {
    int start = out().begin(BatchResponse.RESULTS_FIELD_NUMBER);
    out()
        .bytes(
            BatchResult.ERROR_FIELD_NUMBER,
            BatchLimits.shortened(Statuses.of(refusal, replayed)).toByteString());
    out().end(start);
    refusals.add(refusal.reason());
    results++;
  }

  private ProtoFields out() {
    if (out == null) {
      out = new ProtoFields(new Buffer(USUAL_RESULT_BYTES * items));
    }
    return out;
  }
}
