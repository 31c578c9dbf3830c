package io.financechain.server.cluster.raft;

import static java.util.concurrent.CompletableFuture.completedFuture;

import com.google.protobuf.ByteString;
import io.financechain.server.refusal.RefusalException;
import io.financechain.server.store.Group;
import io.financechain.server.store.v1.EntryRecord;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A leader's right to decide, within one Raft term.
 *
 * <ul>
 *   <li>Each entry names the term, and is void if Ratis logs it in another.
 *   <li>The caller commits one entry at a time, and the first failure ends this for good. So no
 *       entry is logged without the one before it.
 *   <li>After {@link #end}, nothing more of this reaches the log. So once the first entry of the
 *       next is applied, the fate of all that failed is settled.
 * </ul>
 */
public final class Term {
  private static final long PATIENCE_SECONDS = 5;

  /** A logged entry takes this much heap, and Ratis bounds its cache by the bytes on disk. */
  private static final ByteString BARRIER = ByteString.copyFrom(new byte[400]);

  public final long number;

  private final Function<PendingEntry, CompletableFuture<Boolean>> log;

  /** Ratis may block a caller, and completes futures under its locks. */
  private final Executor threads;

  private final Object logging = new Object();
  private volatile boolean over;

  // Guarded by this.
  private @Nullable CompletableFuture<Void> nextBarrier;
  private boolean barrierInFlight;

  /** The log has taken or refused an entry when it returns. Its future says whether it counted. */
  public Term(
      long number, Function<PendingEntry, CompletableFuture<Boolean>> log, Executor threads) {
    this.number = number;
    this.log = log;
    this.threads = threads;
  }

  /** Returns once a majority has the entry on disk, and this node has applied it. */
  public void commit(EntryRecord.Builder entry, @Nullable Group decided) {
    if (!submit(entry, decided).join()) {
      throw RefusalException.leaderLost();
    }
  }

  /**
   * Completes once an entry that was logged after this call has been committed: until then nobody
   * else led. Calls that come while one is on its way share the next. It does not block.
   */
  public synchronized CompletableFuture<Void> confirm() {
    if (nextBarrier == null) {
      nextBarrier = new CompletableFuture<>();
    }
    if (!barrierInFlight) {
      barrierInFlight = true;
      threads.execute(this::sendBarriers);
    }
    return nextBarrier;
  }

  public boolean isOver() {
    return over;
  }

  public void end() {
    synchronized (logging) {
      over = true;
    }
  }

  private void sendBarriers() {
    for (CompletableFuture<Void> barrier = takeBarrier();
        barrier != null;
        barrier = takeBarrier()) {
      if (submit(EntryRecord.newBuilder().setBarrier(BARRIER), null).join()) {
        barrier.complete(null);
      } else {
        barrier.completeExceptionally(RefusalException.leaderLost());
      }
    }
  }

  private synchronized @Nullable CompletableFuture<Void> takeBarrier() {
    CompletableFuture<Void> barrier = nextBarrier;
    nextBarrier = null;
    barrierInFlight = barrier != null;
    return barrier;
  }

  private CompletableFuture<Boolean> submit(EntryRecord.Builder entry, @Nullable Group decided) {
    PendingEntry pending = PendingEntry.of(entry.setTerm(number).build(), decided);
    CompletableFuture<Boolean> logged;
    synchronized (logging) {
      logged = over ? completedFuture(false) : log.apply(pending);
    }
    return logged
        .completeOnTimeout(false, PATIENCE_SECONDS, TimeUnit.SECONDS)
        .handle(
            (counted, failure) -> {
              if (failure == null && counted) {
                return true;
              }
              over = true;
              return false;
            });
  }
}
