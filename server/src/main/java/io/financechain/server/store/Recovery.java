package io.financechain.server.store;

import static com.google.common.base.Preconditions.checkState;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.financechain.server.ledger.Applied;
import io.financechain.server.ledger.Chains;
import io.financechain.server.ledger.Head;
import io.financechain.server.store.v1.TipRecord;
import io.financechain.v1.Header;
import io.financechain.v1.Transaction;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Finds the state of a database that has just been opened, after a crash or not. */
final class Recovery {

  private Recovery() {}

  static TipRecord tip(Rows rows) {
    byte[] value = rows.get(Family.INDEXES, Index.TIP.key());
    return value == null ? TipRecord.getDefaultInstance() : Rows.parse(TipRecord.parser(), value);
  }

  /** Replays the transactions that the stored heads lack, and checks their blocks on the way. */
  static Moment recover(Header header, Rows rows) {
    TipRecord tip = tip(rows);
    JournalTable journal = new JournalTable(rows, tip.getSequence());
    Chains chains = new Chains(header);
    RecentHeads recent = new RecentHeads();
    HeadTable heads = new HeadTable(rows, recent, Long.MAX_VALUE);
    for (long sequence = tip.getHeadsSequence() + 1; sequence <= tip.getSequence(); sequence++) {
      recent.add(List.of(redo(chains, journal.get(sequence), heads::find)), Long.MAX_VALUE);
    }
    Frontier frontier = new TreeTable(rows, journal).frontier(tip.getSequence());
    return new Moment(rows, tip, recent, frontier, new HoldTable(rows).firstExpiryFrom(0));
  }

  /** Applies a stored transaction again, and requires the blocks that it has. */
  @CanIgnoreReturnValue
  static Entry redo(
      Chains chains, Transaction recorded, Function<String, @Nullable Head> accounts) {
    try {
      Applied applied = chains.reapply(recorded.toBuilder(), recorded, accounts);
      checkState(
          applied.transaction().getBlocksList().equals(recorded.getBlocksList()),
          "it does not match its blocks");
      return new Entry(applied);
    } catch (IllegalArgumentException | IllegalStateException e) {
      throw new StorageException("transaction " + recorded.getSequence() + " is damaged", e);
    }
  }
}
