package io.financechain.server.api.grpc;

import io.financechain.server.access.Caller;
import io.financechain.server.api.limits.Buffers;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** The messages of a streaming call, a small page at a time. One page is asked for at a time. */
interface Source<A> {
  /** Some messages, or none, and whether they end the stream. */
  record Page<A>(List<A> messages, boolean last) {}

  /** Completes when there may be something to read. Cancelling the future ends the wait. */
  CompletableFuture<Void> awaitMore();

  /**
   * Reads on, for the caller as the token has it now. If that is shed, it can be asked for again.
   *
   * @param memory in which it takes room for the page
   */
  CompletableFuture<Page<A>> next(Caller caller, Buffers.Share memory);
}
