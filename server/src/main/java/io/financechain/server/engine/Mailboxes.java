package io.financechain.server.engine;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Gives every account a single-threaded executor without giving it a thread.
 *
 * <ul>
 *   <li>One thread numbers the turns, and has each join all its mailboxes before it makes the next.
 *       A turn runs once it is first in each.
 *   <li>So turns that share a mailbox run one at a time, in the order of their numbers, and each
 *       sees what the one before did.
 *   <li>That order is the same in every mailbox, so there is no deadlock.
 *   <li>Turns that share none may run in parallel.
 * </ul>
 *
 * <p>Each turn knows those before it, so a mailbox is only the number of its last turn, or 0. This
 * is behaviour-oriented concurrency (Cheeseman et al., OOPSLA 2023).
 */
final class Mailboxes {
  private final Executor pool;
  private final Consumer<Throwable> onFailure;

  /** In the order of their numbers. Guarded by this. */
  private final Map<Long, Turn> unfinished = new LinkedHashMap<>();

  /** All turns up to this one have finished. */
  private volatile long finished;

  private long lastStarted;
  private long lastMade;

  /** Work in one or more mailboxes. */
  final class Turn {
    final long number = ++lastMade;
    private final long finishedBefore = finished;
    private final Set<Long> leaders = new HashSet<>();
    private final List<Turn> followers = new ArrayList<>(0);
    private @Nullable Runnable work;
    private int waitingFor;

    /** Joins a mailbox whose last turn is given, and returns what its last turn is now. */
    long queueBehind(long last) {
      if (last > finishedBefore && last != number) {
        leaders.add(last);
      }
      return number;
    }
  }

  /** A turn that throws is reported to {@code onFailure}, and the turns behind it still run. */
  Mailboxes(Executor pool, Consumer<Throwable> onFailure) {
    this.pool = pool;
    this.onFailure = onFailure;
  }

  /** Makes the next turn. If it joins a mailbox, it must be started before another is made. */
  Turn nextTurn() {
    return new Turn();
  }

  /**
   * Runs work once a turn is first in all the mailboxes that it has joined.
   *
   * @param brief whether it may run on the caller's thread if they are all idle
   */
  void start(Turn turn, boolean brief, Runnable work) {
    turn.work = work;
    if (!enter(turn)) {
      return;
    }
    if (brief) {
      runFrom(turn);
    } else {
      pool.execute(() -> runFrom(turn));
    }
  }

  /** A loop, because recursion would overflow the stack on a hot account. */
  private void runFrom(Turn first) {
    Turn turn = first;
    while (turn != null) {
      try {
        requireNonNull(turn.work).run();
      } catch (RuntimeException | Error e) {
        onFailure.accept(e);
      }
      List<Turn> ready = leave(turn);
      turn = ready.isEmpty() ? null : ready.get(0);
      for (int i = 1; i < ready.size(); i++) {
        Turn other = ready.get(i);
        pool.execute(() -> runFrom(other));
      }
    }
  }

  /** Returns whether the turn is first in all its mailboxes. */
  private synchronized boolean enter(Turn turn) {
    for (long number : turn.leaders) {
      Turn leader = unfinished.get(number);
      if (leader != null) {
        leader.followers.add(turn);
        turn.waitingFor++;
      }
    }
    unfinished.put(turn.number, turn);
    lastStarted = turn.number;
    return turn.waitingFor == 0;
  }

  /** Returns the turns that were waiting for this one alone. */
  private synchronized List<Turn> leave(Turn turn) {
    unfinished.remove(turn.number);
    finished = unfinished.isEmpty() ? lastStarted : unfinished.keySet().iterator().next() - 1;
    if (turn.followers.isEmpty()) {
      return List.of();
    }
    List<Turn> ready = new ArrayList<>(1);
    for (Turn follower : turn.followers) {
      follower.waitingFor--;
      if (follower.waitingFor == 0) {
        ready.add(follower);
      }
    }
    // Otherwise one reference to this turn would keep every later one of a hot account alive.
    turn.followers.clear();
    return ready;
  }
}
