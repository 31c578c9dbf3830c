package io.financechain.server.engine;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Gives every account a single-threaded executor without giving it a thread.
 *
 * <ul>
 *   <li>A turn joins all its mailboxes in one step, and runs once it is first in each.
 *   <li>So turns that share a mailbox run one at a time, in the order in which they joined, and
 *       each sees what the one before did.
 *   <li>That order is the same in every mailbox, so there is no deadlock.
 *   <li>Turns that share none may run in parallel.
 * </ul>
 *
 * <p>This is behaviour-oriented concurrency (Cheeseman et al., OOPSLA 2023).
 */
final class Mailboxes {
  private final Executor pool;
  private final Consumer<Throwable> onFailure;

  /** A queue of turns. Each knows its followers, so the mailbox needs to know only the last. */
  static class Mailbox {
    private @Nullable Turn last;
  }

  private static final class Turn {
    final List<Mailbox> mailboxes;
    final Runnable work;
    final List<Turn> followers = new ArrayList<>(0);
    int waitingFor;

    Turn(List<Mailbox> mailboxes, Runnable work) {
      this.mailboxes = mailboxes;
      this.work = work;
    }
  }

  /** A turn that throws is reported to {@code onFailure}, and the turns behind it still run. */
  Mailboxes(Executor pool, Consumer<Throwable> onFailure) {
    this.pool = pool;
    this.onFailure = onFailure;
  }

  /**
   * Runs work in the turn of all the mailboxes, of which none may be listed twice.
   *
   * @param brief whether it may run on the caller's thread if they are all idle
   */
  void submit(List<Mailbox> mailboxes, boolean brief, Runnable work) {
    Turn turn = new Turn(mailboxes, work);
    if (!join(turn)) {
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
        turn.work.run();
      } catch (RuntimeException | Error e) {
        onFailure.accept(e);
      }
      Deque<Turn> ready = leave(turn);
      turn = ready.poll();
      ready.forEach(other -> pool.execute(() -> runFrom(other)));
    }
  }

  /** Returns whether the turn is first in all its mailboxes. */
  private synchronized boolean join(Turn turn) {
    for (Mailbox mailbox : turn.mailboxes) {
      if (mailbox.last != null) {
        mailbox.last.followers.add(turn);
        turn.waitingFor++;
      }
      mailbox.last = turn;
    }
    return turn.waitingFor == 0;
  }

  /** Returns the turns that were waiting for this one alone. */
  private synchronized Deque<Turn> leave(Turn turn) {
    for (Mailbox mailbox : turn.mailboxes) {
      if (mailbox.last == turn) {
        mailbox.last = null;
      }
    }
    Deque<Turn> ready = new ArrayDeque<>(1);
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
