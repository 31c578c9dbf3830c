package io.financechain.client;

import io.financechain.format.Canonical;
import io.financechain.v1.ErrorReason;
import io.financechain.v1.GetLedgerRequest;
import io.financechain.v1.GetTransactionRequest;
import io.financechain.v1.LedgerServiceGrpc;
import io.financechain.v1.WatchRequest;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Transactions in order, over as many calls as it takes. One thread reads; any may close it. */
final class Watch {
  private static final int WINDOW = 256;

  private final Connection connection;
  private final WatchRequest.Builder request;
  private final CountDownLatch closed = new CountDownLatch(1);

  private volatile @Nullable Inflow<io.financechain.v1.Transaction> inflow;
  private int failures;

  /** The last that was given. */
  private io.financechain.v1.@Nullable Transaction last;

  /** Whether the call is another than the one that gave it. */
  private boolean hasResumed;

  Watch(Connection connection, WatchRequest.Builder request) {
    this.connection = connection;
    this.request = request.setLedger(connection.ledger);
  }

  /** Returns the next transaction, or null once this or its client is closed. */
  @Nullable Transaction next() {
    while (closed.getCount() > 0 && !connection.isAborted()) {
      try {
        io.financechain.v1.Transaction next = open().next();
        if (next != null) {
          if (hasResumed && last != null) {
            requireStillThere(last);
          }
          hasResumed = false;
          last = next;
          request.setAfterSequence(next.getSequence());
          return new Transaction(next);
        }
        close();
      } catch (UnavailableException e) {
        if (e.reason() == ErrorReason.INTERNAL_ERROR) {
          throw e;
        }
        pauseAfter(e);
      }
    }
    return null;
  }

  void close() {
    closed.countDown();
    Inflow<?> current = inflow;
    if (current != null) {
      current.cancel();
    }
  }

  private Inflow<io.financechain.v1.Transaction> open() {
    Inflow<io.financechain.v1.Transaction> current = inflow;
    if (current == null) {
      // Sequences mean nothing across a reset, so it must go on in this ledger or not at all.
      if (request.getExpectedLedgerId().isEmpty()) {
        GetLedgerRequest which = GetLedgerRequest.newBuilder().setLedger(connection.ledger).build();
        request.setExpectedLedgerId(
            Blocking.await(
                    Attempts.start(
                            connection,
                            LedgerServiceGrpc.getGetLedgerMethod(),
                            which,
                            connection.newDeadline())
                        .answer)
                .getLedgerId());
      }
      current =
          Inflow.start(
              connection,
              LedgerServiceGrpc.getWatchMethod(),
              request.build(),
              WINDOW,
              WatchedChannel.Patience.of(connection.patienceNanos()));
      inflow = current;
      if (closed.getCount() == 0) {
        current.cancel();
      }
    }
    return current;
  }

  /** A ledger that was rolled back gives its sequences again, and going on would skip those. */
  private void requireStillThere(io.financechain.v1.Transaction known) {
    GetTransactionRequest which =
        GetTransactionRequest.newBuilder()
            .setLedger(connection.ledger)
            .setSequence(known.getSequence())
            .build();
    io.financechain.v1.Transaction now =
        Blocking.await(
            Attempts.start(
                    connection,
                    LedgerServiceGrpc.getGetTransactionMethod(),
                    which,
                    connection.newDeadline())
                .answer);
    if (!Canonical.digest(now).equals(Canonical.digest(known))) {
      close();
      throw new InvalidRequestException(
          ErrorReason.INVALID_REQUEST,
          "the ledger was rolled back: its transaction "
              + known.getSequence()
              + " is no longer the one that this watch gave");
    }
  }

  private void pauseAfter(UnavailableException failure) {
    Inflow<?> broken = inflow;
    inflow = null;
    hasResumed = true;
    if (broken != null) {
      broken.cancel();
    }
    boolean hadBegun = broken != null && broken.hasBegun();
    failures = hadBegun ? 1 : failures + 1;
    boolean away =
        failure.reason() != ErrorReason.OVERLOADED
            && failure.reason() != ErrorReason.NO_LEADER
            && !Silence.isMended(failure);
    if (!hadBegun
        && away
        && failures >= connection.servers.count()
        && !connection.waitForServer
        && !connection.isAborted()) {
      throw failure;
    }
    try {
      closed.await(connection.pauseNanos(failures, failure), TimeUnit.NANOSECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CancellationException("the thread was interrupted");
    }
  }
}
