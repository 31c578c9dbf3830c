package io.financechain.server.api.grpc;

import com.google.protobuf.ByteString;
import io.financechain.server.access.Caller;
import io.financechain.server.access.Scope;
import io.financechain.server.api.limits.Buffers;
import io.financechain.server.api.limits.WriteRates;
import io.financechain.server.api.metrics.Meters;
import io.financechain.server.engine.Ledgers;
import io.financechain.server.engine.OneReply;
import io.financechain.server.ledger.Atomic;
import io.financechain.server.ledger.Submission;
import io.financechain.server.refusal.Refusal;
import io.financechain.server.wire.ApiWrite;
import io.financechain.server.wire.ApiWrites;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.function.Supplier;

/** Sends writes to their ledger, one or many at a time, and gives the encoded reply. */
final class Writes {
  private final Ledgers ledgers;
  private final WriteRates rates;
  private final Meters meters;

  Writes(Ledgers ledgers, WriteRates rates, Meters meters) {
    this.rates = rates;
    this.meters = meters;
    this.ledgers = ledgers;
  }

  /** Returns the handler of a call that makes one write or one group. */
  <Q> ServiceBuilder.Writer<Q> one(BiFunction<ApiWrites, Q, ApiWrite> read) {
    return (caller, request, memory) -> one(caller, read.apply(by(caller), request), memory);
  }

  private CompletableFuture<ByteString> one(Caller caller, ApiWrite given, Buffers.Share memory) {
    List<Submission> work = List.of(given.submission());
    if (ReplySizes.mayBeLarge(given.submission())) {
      memory.take(ReplySizes.atWorst(work));
    }
    int count = given.submission() instanceof Atomic group ? group.items().size() : 1;
    return ledgers.call(
        given.ledger(),
        engine -> {
          Ledgers.requireId(engine.header(), given.expectedLedgerId());
          OneReply reply = new OneReply();
          return withinRate(caller, count, () -> engine.submit(caller, work, reply, () -> {}))
              .thenApply(done -> reply.finish());
        });
  }

  CompletableFuture<ByteString> batch(Caller caller, EncodedBatch request, Buffers.Share memory) {
    if (!caller.scopes().contains(Scope.DEPOSIT) && !caller.scopes().contains(Scope.ADMIN)) {
      caller.require(Scope.WRITE, "writing");
    }
    // Nothing below keeps the request, which is no longer counted once it has been read.
    String expectedId = request.expectedLedgerId();
    BatchItems items = new BatchItems(by(caller), request);
    return ledgers.call(
        request.ledger(),
        engine -> {
          Ledgers.requireId(engine.header(), expectedId);
          Map<Integer, Refusal> unsent = new HashMap<>();
          List<Submission> writes = items.writesFor(engine.header(), unsent);
          BatchReply reply = new BatchReply(writes.size() + unsent.size(), unsent);
          Runnable forget =
              () -> {
                items.clear();
                writes.clear();
              };
          return withinRate(
                  caller,
                  items.writeCount(),
                  () ->
                      BatchLimits.checkReply(engine, caller, writes, unsent.size())
                          .thenAccept(memory::take)
                          .thenCompose(fits -> engine.submit(caller, writes, reply, forget)))
              .thenApply(done -> reply.finish(meters));
        });
  }

  /**
   * Only the server that runs a write comes here, so a forwarded one counts once. A call that fails
   * as a whole counts for nothing.
   */
  private CompletableFuture<Void> withinRate(
      Caller caller, int writes, Supplier<CompletableFuture<Void>> submit) {
    if (caller.rate() == null) {
      return submit.get();
    }
    rates.charge(caller, writes);
    return submit
        .get()
        .whenComplete(
            (done, failure) -> {
              if (failure != null) {
                rates.refund(caller, writes);
              }
            });
  }

  private static ApiWrites by(Caller caller) {
    return new ApiWrites(caller.name(), caller.namespace());
  }
}
