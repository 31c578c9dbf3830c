package io.financechain.server.engine;

import com.google.common.util.concurrent.Uninterruptibles;
import io.financechain.server.ledger.Key;
import io.financechain.server.ledger.KeyUse;
import io.financechain.server.store.Entry;
import io.financechain.server.store.Group;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.locks.ReentrantLock;

/**
 * The one writer. It takes whatever turns have finished, makes it durable in one write, and only
 * then lets their replies go. There is no timer: the slower the disk, the larger the groups.
 *
 * <p>Turns finish out of order, so it writes only a gapless prefix of the journal.
 */
final class Committer {
  private static final Work STOP = new Work(List.of(), List.of(), 0, new CompletableFuture<>());

  private final Engine.CommitLog log;
  private final Progress progress;

  /** Bounded by admission. */
  private final BlockingQueue<Work> inbox = new LinkedBlockingQueue<>();

  /** Guards the fields below. */
  private final ReentrantLock writing = new ReentrantLock();

  private final List<Entry> unwritten = new ArrayList<>();
  private final List<Refused> unwrittenRefusals = new ArrayList<>();
  private final List<Work> waiting = new ArrayList<>();
  private long written;
  private boolean stopped;

  /**
   * What a turn did.
   *
   * @param horizon no later transaction was made or seen by it
   * @param durable to complete when the journal reaches the horizon
   */
  record Work(
      List<Entry> transactions,
      List<Refused> refusals,
      long horizon,
      CompletableFuture<Void> durable) {}

  /** A refusal to remember, in the first commit that has all the transactions that it saw. */
  record Refused(Key key, KeyUse use, long horizon) {}

  Committer(Engine.CommitLog log, Progress progress, long written) {
    this.log = log;
    this.progress = progress;
    this.written = written;
  }

  /**
   * Takes a turn's work.
   *
   * @param mayWrite whether the caller has nothing better to do than to write it. That saves waking
   *     a thread, which takes as long as a fast disk's sync.
   */
  void offer(Work work, boolean mayWrite) {
    if (mayWrite && writing.tryLock()) {
      try {
        write(List.of(work));
      } finally {
        writing.unlock();
      }
    } else {
      inbox.add(work);
    }
  }

  /** Makes {@link #run} return after the write that is under way, dropping what is not written. */
  void stop() {
    inbox.add(STOP);
  }

  /** Runs until stopped, or throws when a write fails. */
  void run() {
    List<Work> arrived = new ArrayList<>();
    for (boolean more = true; more; arrived.clear()) {
      arrived.add(Uninterruptibles.takeUninterruptibly(inbox));
      writing.lock();
      try {
        inbox.drainTo(arrived);
        write(arrived);
        more = !stopped;
      } finally {
        writing.unlock();
      }
    }
  }

  private void write(List<Work> arrived) {
    for (Work work : arrived) {
      stopped |= work.durable() == STOP.durable();
      unwritten.addAll(work.transactions());
      unwrittenRefusals.addAll(work.refusals());
      waiting.add(work);
    }
    if (stopped) {
      return;
    }
    // Nothing may be written after a write that throws.
    stopped = true;
    commitPrefix();
    stopped = false;
    waiting.removeIf(work -> work.horizon() <= written && work.durable().complete(null));
  }

  private void commitPrefix() {
    unwritten.sort(Comparator.comparingLong(Entry::sequence));
    int count = 0;
    while (count < unwritten.size() && unwritten.get(count).sequence() == written + count + 1) {
      count++;
    }
    long reach = written + count;
    Map<Key, KeyUse> refusals = new HashMap<>();
    for (Refused refused : unwrittenRefusals) {
      if (refused.horizon() <= reach) {
        refusals.put(refused.key(), refused.use());
      }
    }
    if (count == 0 && refusals.isEmpty()) {
      return;
    }
    List<Entry> prefix = unwritten.subList(0, count);
    log.commit(new Group(List.copyOf(prefix), refusals));
    prefix.clear();
    unwrittenRefusals.removeIf(refused -> refused.horizon() <= reach);
    written = reach;
    progress.advanceTo(written);
  }
}
