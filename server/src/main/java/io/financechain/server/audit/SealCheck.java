package io.financechain.server.audit;

import io.financechain.format.Micros;
import io.financechain.format.VerificationException;
import io.financechain.server.ledger.Seal;
import io.financechain.server.query.HeadsAsOf;
import io.financechain.server.query.SealTree;
import io.financechain.server.store.View;
import io.financechain.server.wire.Recorded;
import org.jspecify.annotations.Nullable;

/** Computes a recorded seal again. */
final class SealCheck {
  private SealCheck() {}

  /** The view has the journal up to just before the seal. */
  static void check(Recorded recorded, Seal seal, View view) throws VerificationException {
    String fault =
        seal.asOfSequence() > view.sequence()
            ? "it is not as of an earlier transaction"
            : cutFault(recorded, seal, view);
    if (fault == null) {
      fault = contentFault(seal, view);
    }
    if (fault != null) {
      throw Mismatches.of(recorded, "", "its seal is false: " + fault);
    }
  }

  /** Time never goes back, so the two transactions at the cut speak for all. */
  private static @Nullable String cutFault(Recorded recorded, Seal seal, View view) {
    long last = seal.asOfSequence();
    if (last > 0 && timeOf(last, view) > seal.asOfMicros()) {
      return "transaction " + last + " is later than its as_of_time";
    }
    if (last > 0 && Recorded.of(view.journal().get(last)).transaction().isInsideGroup()) {
      return "it is as of a part of an atomic group";
    }
    long next = last == view.sequence() ? recorded.timeMicros() : timeOf(last + 1, view);
    return next < seal.asOfMicros()
        ? "it leaves out transaction " + (last + 1) + ", which is earlier than its as_of_time"
        : null;
  }

  private static @Nullable String contentFault(Seal seal, View view) {
    SealTree tree = new SealTree();
    HeadsAsOf heads = new HeadsAsOf(seal.asOfSequence(), tree);
    for (boolean done = false; !done; ) {
      done = heads.step(view);
    }
    String then = " as of transaction " + seal.asOfSequence();
    if (tree.accounts() != seal.accounts()) {
      return "it counts " + seal.accounts() + " accounts, and there were " + tree.accounts() + then;
    }
    if (!tree.root().equals(seal.rootHash())) {
      return "its root is not that of the accounts' latest blocks" + then;
    }
    return tree.totals().equals(seal.totals())
        ? null
        : "its totals are not the sums of the balances" + then;
  }

  private static long timeOf(long sequence, View view) {
    return Micros.of(view.journal().get(sequence).getTime());
  }
}
