package io.financechain.server.api.grpc;

import static java.util.Objects.requireNonNull;

import io.grpc.Context;
import io.grpc.ServerStreamTracer;
import java.time.Duration;
import java.util.concurrent.TimeoutException;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * A call's hold on its stream at the gRPC port. It tells of each piece of the request, which gRPC
 * gathers before it hands over any, and it can cut the stream off.
 */
final class InboundStream extends ServerStreamTracer {
  static final Context.Key<InboundStream> CURRENT = Context.key("inbound-stream");

  private volatile LongConsumer listener = bytes -> {};

  private volatile Context.@Nullable CancellableContext parent;

  void onPiece(LongConsumer pieces) {
    listener = pieces;
  }

  /** gRPC drops what is unsent only when a deadline passes, so this makes one pass. */
  void cutOff(String why) {
    requireNonNull(parent).cancel(new TimeoutException(why));
  }

  /** Cuts the stream off if the server has waited too long for the caller. */
  void cutOffIfLate(long waitingSinceNanos, Duration patience) {
    if (System.nanoTime() - waitingSinceNanos > patience.toNanos()) {
      cutOff("the caller was too slow");
    }
  }

  @Override
  public Context filterContext(Context context) {
    Context.CancellableContext own = context.withValue(CURRENT, this).withCancellation();
    parent = own;
    return own;
  }

  @Override
  public void inboundWireSize(long bytes) {
    listener.accept(bytes);
  }
}
