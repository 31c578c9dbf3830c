package io.financechain.server.audit.backup;

import io.financechain.format.TreeHead;
import io.financechain.format.VerificationException;
import io.financechain.server.audit.Pages;
import io.financechain.server.ledger.GroupPlace;
import io.financechain.server.query.MerkleFold;
import io.financechain.server.query.ProofQueries;
import io.financechain.server.store.View;
import io.financechain.server.wire.Recorded;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** A journal that ends early for its replay. What follows is read only to check a signed root. */
final class CutJournal implements Pages.Source {
  private final Pages.Source whole;
  private final Until until;
  private @Nullable Recorded firstLeftOut;

  CutJournal(Pages.Source whole, Until until) {
    this.whole = whole;
    this.until = until;
  }

  @Override
  public @Nullable Recorded next() throws IOException, VerificationException {
    Recorded next = whole.next();
    if (next == null
        || until.equals(Until.END)
        || (next.sequence() <= until.sequence() && next.timeMicros() <= until.timeMicros())) {
      return next;
    }
    GroupPlace place = next.group();
    if (place != null && place.index() > 0) {
      long before = next.sequence() - place.index() - 1;
      throw new VerificationException(
          "transaction %s is inside an atomic group; give --until %s to leave the group out, or %s to have it"
              .formatted(next.sequence() - 1, before, before + place.size()));
    }
    firstLeftOut = next;
    return null;
  }

  /** Throws if a sequence was asked for that the replay has not reached. */
  void requireReached(long size) throws VerificationException {
    if (until.sequence() != Long.MAX_VALUE && size < until.sequence()) {
      throw new VerificationException(
          "--until is %s, and the ledger has only %s transactions"
              .formatted(until.sequence(), size));
    }
  }

  /**
   * Returns the head of the uncut journal's first so many transactions, or of all if it has fewer.
   */
  TreeHead head(View restored, long size) throws IOException, VerificationException {
    if (firstLeftOut == null || size <= restored.sequence()) {
      return ProofQueries.treeHead(restored, Math.min(size, restored.sequence()));
    }
    MerkleFold tree = MerkleFold.after(restored);
    for (Recorded next = firstLeftOut; next != null && tree.size() < size; next = whole.next()) {
      tree.add(next.message());
    }
    return new TreeHead(restored.header().getLedgerId(), tree.size(), tree.root());
  }
}
