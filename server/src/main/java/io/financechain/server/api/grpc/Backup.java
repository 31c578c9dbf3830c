package io.financechain.server.api.grpc;

import static java.util.concurrent.CompletableFuture.completedFuture;

import com.google.protobuf.ByteString;
import io.financechain.client.Page;
import io.financechain.format.SigningKey;
import io.financechain.server.access.Caller;
import io.financechain.server.access.Scope;
import io.financechain.server.api.limits.Buffers;
import io.financechain.server.audit.backup.BackupWriter;
import io.financechain.server.engine.Ledgers;
import io.financechain.server.shares.Holder;
import io.financechain.server.store.View;
import io.financechain.v1.BackupRequest;
import io.financechain.v1.BackupResponse;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** The bytes of a Backup call. */
final class Backup implements Source<BackupResponse> {
  private final Ledgers ledgers;
  private final String ledger;
  private final BackupWriter writer;

  private volatile String ledgerId = "";

  Backup(Ledgers ledgers, SigningKey key, BackupRequest request) {
    this.ledgers = ledgers;
    this.ledger = Ledgers.nameOrDefault(request.getLedger());
    this.writer = new BackupWriter(ledger, key);
  }

  @Override
  public CompletableFuture<Void> awaitMore() {
    return completedFuture(null);
  }

  @Override
  public CompletableFuture<Page<BackupResponse>> next(Caller caller, Buffers.Share memory) {
    caller.requireUnlimited(Scope.ADMIN, "a backup");
    // Only an admin gets here, and large requests of others must not hold a backup up.
    memory.force(BackupWriter.FULL_PIECE_BYTES);
    return ledgers.call(
        ledger,
        engine -> {
          Ledgers.requireId(engine.header(), ledgerId);
          ledgerId = engine.header().getLedgerId();
          return engine.read(Holder.ofBackup(caller), this::read);
        });
  }

  private Page<BackupResponse> read(View view) {
    ByteString data = writer.next(view);
    return new Page<>(
        data.isEmpty() ? List.of() : List.of(BackupResponse.newBuilder().setData(data).build()),
        writer.isDone());
  }
}
