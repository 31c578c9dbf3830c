package io.financechain.server.api.grpc;

import static java.util.concurrent.CompletableFuture.completedFuture;

import com.google.protobuf.ByteString;
import io.financechain.server.access.Caller;
import io.financechain.server.access.Permissions;
import io.financechain.server.api.limits.Buffers;
import io.financechain.server.engine.Engine;
import io.financechain.server.engine.Ledgers;
import io.financechain.server.ledger.ApiLevels;
import io.financechain.server.refusal.RefusalException;
import io.financechain.server.shares.Holder;
import io.financechain.server.store.View;
import io.financechain.server.wire.ApiWrites;
import io.financechain.v1.Receipt;
import io.financechain.v1.UpdateLedgerRequest;
import java.util.concurrent.CompletableFuture;

/** The call UpdateLedger: a write of the settings, a raise of the API level, or both at once. */
final class LedgerUpdates implements ServiceBuilder.Writer<UpdateLedgerRequest> {
  private final Ledgers ledgers;
  private final ServiceBuilder.Writer<UpdateLedgerRequest> write;

  LedgerUpdates(Ledgers ledgers, Writes writes) {
    this.ledgers = ledgers;
    this.write = writes.one(ApiWrites::of);
  }

  @Override
  public CompletableFuture<ByteString> handle(
      Caller caller, UpdateLedgerRequest request, Buffers.Share memory) {
    if (!request.hasApiLevel()) {
      return write.handle(caller, request, memory);
    }
    Permissions.checkLedgerUpdate(caller);
    int level = request.getApiLevel();
    if (level < ApiLevels.FIRST || level > ApiLevels.LATEST) {
      throw RefusalException.invalid(
          "api_level must be %s to %s, but is %s"
              .formatted(ApiLevels.FIRST, ApiLevels.LATEST, level));
    }
    boolean hasSettings = request.hasStrict() || request.hasClosedBefore();
    if (!hasSettings
        && request.getConditionsCount() + request.getMetadataCount() + request.getSignaturesCount()
            > 0) {
      throw RefusalException.invalid(
          "api_level alone is no transaction, so it takes no conditions, metadata or signatures");
    }
    CompletableFuture<Void> allowed =
        level == ApiLevels.LATEST
            ? ledgers.allowLatestLevel("api_level " + level)
            : ledgers.call(request.getLedger(), engine -> requireNotAbove(level, engine, caller));
    // A transaction of the settings raises the level by itself, so one that is refused raises
    // nothing.
    return allowed.thenCompose(
        done ->
            hasSettings
                ? write.handle(caller, request, memory)
                : ledgers.call(request.getLedger(), engine -> raise(engine, request)));
  }

  private static CompletableFuture<Void> requireNotAbove(int level, Engine engine, Caller caller) {
    return engine
        .read(Holder.of(caller), View::apiLevel)
        .thenAccept(
            now -> {
              if (now > level) {
                throw RefusalException.invalid("api_level is " + now + ", and cannot be lowered");
              }
            });
  }

  private static CompletableFuture<ByteString> raise(Engine engine, UpdateLedgerRequest request) {
    Ledgers.requireId(engine.header(), request.getExpectedLedgerId());
    ByteString receipt =
        Receipt.newBuilder().setLedgerId(engine.header().getLedgerId()).build().toByteString();
    return request.getApiLevel() == ApiLevels.LATEST
        ? engine.raiseLevel().thenApply(done -> receipt)
        : completedFuture(receipt);
  }
}
