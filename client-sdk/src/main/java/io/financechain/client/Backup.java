package io.financechain.client;

import com.google.protobuf.ByteString;
import io.financechain.v1.AdminServiceGrpc;
import io.financechain.v1.BackupRequest;
import io.financechain.v1.BackupResponse;
import org.jspecify.annotations.Nullable;

/**
 * The pieces of one backup. It cannot be resumed, so it starts again after a silence only until its
 * first piece. One thread reads; any may close it.
 */
final class Backup {
  private static final int WINDOW = 8;

  private final Connection connection;
  private volatile Inflow<BackupResponse> inflow;
  private volatile boolean closed;
  private int restartsLeft;

  Backup(Connection connection) {
    this.connection = connection;
    this.restartsLeft = connection.servers.count();
    this.inflow = start(connection);
  }

  /** Returns the next piece, or null at the end. */
  @Nullable ByteString next() {
    while (true) {
      try {
        BackupResponse piece = inflow.next();
        restartsLeft = 0;
        return piece == null ? null : piece.getData();
      } catch (UnavailableException e) {
        boolean hasOtherWay =
            Silence.isMended(e) || (e.getCause() instanceof Silence && restartsLeft > 1);
        if (!hasOtherWay || restartsLeft == 0) {
          throw e;
        }
        restartsLeft--;
        inflow = start(connection);
        if (closed) {
          inflow.abandon();
        }
      }
    }
  }

  void close() {
    closed = true;
    inflow.abandon();
  }

  private static Inflow<BackupResponse> start(Connection connection) {
    return Inflow.start(
        connection,
        AdminServiceGrpc.getBackupMethod(),
        BackupRequest.newBuilder().setLedger(connection.ledger).build(),
        WINDOW,
        new WatchedChannel.Patience(connection.patienceNanos(), Long.MAX_VALUE));
  }
}
