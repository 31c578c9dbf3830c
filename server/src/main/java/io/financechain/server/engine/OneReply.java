package io.financechain.server.engine;

import com.google.protobuf.ByteString;
import io.financechain.server.ledger.chain.Buffer;
import io.financechain.server.refusal.Refusal;
import io.financechain.server.refusal.RefusalException;
import io.financechain.server.wire.ProtoFields;
import org.jspecify.annotations.Nullable;

/** The outcome of a call that makes one write or one group. */
public final class OneReply implements Replies {
  private static final int USUAL_BYTES = 192;

  private final Buffer receipt = new Buffer(USUAL_BYTES);
  private @Nullable RefusalException refusal;

  @Override
  public ProtoFields beginReceipt(boolean ofGroup) {
    return new ProtoFields(receipt);
  }

  @Override
  public void endReceipt() {}

  @Override
  public void refuse(Refusal why, boolean replayed) {
    refusal = new RefusalException(why, replayed);
  }

  /** Returns the encoded receipt, or throws the refusal. */
  public ByteString finish() {
    if (refusal != null) {
      throw refusal;
    }
    return receipt.slice(0, receipt.size());
  }
}
