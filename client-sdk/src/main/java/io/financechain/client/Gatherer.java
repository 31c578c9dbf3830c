package io.financechain.client;

import io.financechain.format.Limits;
import io.financechain.v1.BatchItem;
import io.financechain.v1.BatchRequest;
import io.financechain.v1.BatchResponse;
import io.financechain.v1.ErrorReason;
import io.financechain.v1.LedgerServiceGrpc;
import io.grpc.Deadline;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Sends writes as Batch calls. A write goes at once if fewer than a few calls are in flight, and
 * otherwise with all that gather until one returns. There is no timer.
 *
 * <p>Writes wait in the order of their deadlines, so the calls in flight end before a waiting
 * write's time is up. No future completes under the lock.
 */
final class Gatherer {
  private static final int CALLS_IN_FLIGHT = 3;
  private static final int MAX_WAITING = 16_384;

  // What the server reckons for a reply, and half of what a message may hold: a receipt with its
  // legs takes up to twice as much.
  private static final int LEG_REPLY_BYTES = Limits.MESSAGE_BYTES / Limits.BATCH_ITEMS;
  private static final int REVERSAL_REPLY_BYTES = Limits.TRANSACTION_LEGS * LEG_REPLY_BYTES;
  private static final int FULL_BYTES = Limits.MESSAGE_BYTES / 2;

  private final Connection connection;
  private final BatchRequest empty;
  private final Deque<Pending> waiting = new ArrayDeque<>();
  private int inFlight;

  /** Calls that have given up their place, and are still completing their writes. */
  private int settling;

  Gatherer(Connection connection, String expectedLedgerId) {
    this.connection = connection;
    this.empty =
        BatchRequest.newBuilder()
            .setLedger(connection.ledger)
            .setExpectedLedgerId(expectedLedgerId)
            .build();
  }

  /** Blocks while very many are waiting, so that a fast loop cannot fill the heap. */
  void add(Pending write) {
    boolean accepted;
    synchronized (this) {
      accepted = awaitRoom(write.deadline);
      if (accepted) {
        waiting.add(write);
        if (inFlight == CALLS_IN_FLIGHT) {
          return;
        }
      }
    }
    if (accepted) {
      sendWhatWaits();
    } else {
      write.fail(
          new UnavailableException(
              ErrorReason.OVERLOADED, "too many writes are waiting to be sent", null));
    }
  }

  /** Sends writes as one call of their own. */
  void sendTogether(List<Pending> writes, Deadline deadline) {
    send(writes, deadline, failure -> List.of());
  }

  /** Returns once every write has been told its outcome, or at the deadline. */
  synchronized void awaitIdle(Deadline deadline) {
    while ((inFlight + settling > 0 || !waiting.isEmpty()) && await(deadline)) {
      // It is woken whenever a call returns.
    }
  }

  private boolean awaitRoom(Deadline deadline) {
    while (waiting.size() >= MAX_WAITING) {
      if (!await(deadline)) {
        return false;
      }
    }
    return true;
  }

  /** Returns false at the deadline, or on an interrupt. */
  @SuppressWarnings("WaitNotInLoop") // Its callers loop.
  private boolean await(Deadline deadline) {
    try {
      TimeUnit.NANOSECONDS.timedWait(this, deadline.timeRemaining(TimeUnit.NANOSECONDS));
      return !deadline.isExpired();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return false;
    }
  }

  private void sendWhatWaits() {
    for (List<Pending> next = take(); !next.isEmpty(); next = take()) {
      List<Pending> writes = next;
      send(writes, writes.get(0).deadline, failure -> returned(writes, failure));
    }
  }

  private synchronized List<Pending> take() {
    List<Pending> writes = new ArrayList<>();
    long bytes = 0;
    while (inFlight < CALLS_IN_FLIGHT && !waiting.isEmpty()) {
      bytes += cost(waiting.element().item);
      if (bytes > FULL_BYTES && !writes.isEmpty()) {
        break;
      }
      writes.add(waiting.remove());
    }
    if (!writes.isEmpty()) {
      inFlight++;
      notifyAll();
    }
    return writes;
  }

  /**
   * Frees a call's place, and returns those of its writes that wait again as they still have time.
   */
  private List<Pending> returned(List<Pending> writes, @Nullable LedgerException failure) {
    boolean timedOut =
        failure instanceof UnavailableException
            && writes.get(0).deadline.isExpired()
            && !connection.isAborted();
    int expired = 0;
    while (expired < writes.size()
        && (!timedOut
            || writes.get(expired).deadline.timeRemaining(TimeUnit.NANOSECONDS)
                < connection.timeout.toNanos() / 50)) {
      expired++;
    }
    synchronized (this) {
      for (int i = writes.size() - 1; i >= expired; i--) {
        waiting.addFirst(writes.get(i));
      }
      inFlight--;
      notifyAll();
    }
    sendWhatWaits();
    return writes.subList(expired, writes.size());
  }

  /**
   * The callback is given the call's failure, if any, and returns the last writes, which it keeps.
   */
  @SuppressWarnings("FutureReturnValueIgnored") // Each write's own future tells of it.
  private void send(
      List<Pending> writes,
      Deadline deadline,
      Function<@Nullable LedgerException, List<Pending>> onReturn) {
    BatchRequest.Builder request = empty.toBuilder();
    writes.forEach(write -> request.addItems(write.item));
    Attempts<BatchRequest, BatchResponse> call =
        Attempts.start(connection, LedgerServiceGrpc.getBatchMethod(), request.build(), deadline);
    call.answer.whenComplete(
        (response, thrown) -> {
          LedgerException failure = (LedgerException) thrown;
          boolean broken = failure == null && response.getResultsCount() != writes.size();
          if (broken) {
            failure =
                new UnavailableException(
                    ErrorReason.INTERNAL_ERROR, "the reply does not match the batch", null);
          }
          for (Pending write : writes) {
            write.inDoubt |= call.inDoubt() || broken;
          }
          countSettling(1);
          int ended = writes.size() - onReturn.apply(failure).size();
          LedgerException whole = failure;
          Completions.run(
              ended,
              i -> {
                if (whole == null) {
                  writes.get(i).settle(response.getResults(i));
                } else {
                  writes.get(i).abandon(whole);
                }
              },
              () -> countSettling(-1));
        });
  }

  private synchronized void countSettling(int change) {
    settling += change;
    notifyAll();
  }

  /** Returns what an item may take of a request or of its reply, whichever is more. */
  private static long cost(BatchItem item) {
    return Math.max(replyBytes(item), item.getSerializedSize());
  }

  private static long replyBytes(BatchItem item) {
    return switch (item.getWriteCase()) {
      case REVERSE -> REVERSAL_REPLY_BYTES;
      case REFUND -> (long) LEG_REPLY_BYTES * Math.max(1, item.getRefund().getAmountsCount());
      case GUARDED -> replyBytes(item.getGuarded());
      case TRANSFER -> (long) LEG_REPLY_BYTES * (1 + item.getTransfer().getFallbackOriginsCount());
      case POST ->
          LEG_REPLY_BYTES
              * Math.max(
                  1,
                  item.getPost().getLegsList().stream()
                      .mapToLong(leg -> 1 + leg.getFallbackOriginsCount())
                      .sum());
      default -> LEG_REPLY_BYTES;
    };
  }
}
