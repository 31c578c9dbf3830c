package io.financechain.server.query;

import io.financechain.server.ledger.chain.Head;
import io.financechain.server.store.View;
import java.util.Arrays;
import java.util.List;

/**
 * Sequences among which are all that pass some filter. They rise or fall, as the search does, and
 * no call may ask for one that comes before the last answer.
 */
interface Candidates {
  /** There is no more. */
  long NONE = 0;

  /** Returns the first from a sequence on. */
  long from(long sequence);

  /** Returns those that any of some others have. */
  static Candidates anyOf(List<Candidates> all, boolean isFalling) {
    int step = isFalling ? -1 : 1;
    long[] ahead = new long[all.size()];
    Arrays.fill(ahead, -1);
    return sequence -> {
      long first = NONE;
      for (int i = 0; i < ahead.length; i++) {
        if (ahead[i] < 0 || (ahead[i] != NONE && step * ahead[i] < step * sequence)) {
          ahead[i] = all.get(i).from(sequence);
        }
        first =
            ahead[i] != NONE && (first == NONE || step * ahead[i] < step * first)
                ? ahead[i]
                : first;
      }
      return first;
    };
  }

  /** Returns all from one sequence to another, both included. */
  static Candidates between(long low, long high, boolean isFalling) {
    return sequence -> {
      long first = isFalling ? Math.min(sequence, high) : Math.max(sequence, low);
      return first < low || first > high ? NONE : first;
    };
  }

  /** Returns those on an account's chain. */
  static Candidates along(View view, Head head, boolean isFalling) {
    Chain chain = new Chain(view, head);
    int step = isFalling ? -1 : 1;
    return new Candidates() {
      /** That of the last answer, or -1. */
      private long height = -1;

      @Override
      public long from(long sequence) {
        if (height >= 0 && isBefore(sequence)) {
          height += step;
        }
        if (height < 0 || isBefore(sequence)) {
          height =
              isFalling
                  ? chain.lastHeight((at, time) -> at <= sequence)
                  : chain.lastHeight((at, time) -> at < sequence) + 1;
        }
        return current();
      }

      private boolean isBefore(long sequence) {
        return current() != NONE && step * current() < step * sequence;
      }

      private long current() {
        return height < 1 || height > head.height()
            ? NONE
            : chain.transaction(height).getSequence();
      }
    };
  }
}
