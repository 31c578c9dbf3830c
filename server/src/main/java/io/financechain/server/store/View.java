package io.financechain.server.store;

import com.google.protobuf.ByteString;
import io.financechain.server.ledger.ApiLevels;
import io.financechain.server.ledger.Asset;
import io.financechain.server.ledger.LedgerSettings;
import io.financechain.server.ledger.Subject;
import io.financechain.server.ledger.Totals;
import io.financechain.server.ledger.Transaction;
import io.financechain.server.store.index.AnchorTable;
import io.financechain.server.store.index.HeadTable;
import io.financechain.server.store.index.HoldTable;
import io.financechain.server.store.index.Index;
import io.financechain.server.store.index.Postings;
import io.financechain.server.store.index.SequelTable;
import io.financechain.server.store.index.Term;
import io.financechain.server.store.index.TotalsTable;
import io.financechain.server.store.index.TreeTable;
import io.financechain.server.store.v1.PositionRecord;
import io.financechain.v1.Header;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The durable state of a ledger as of one commit, whatever is written meanwhile. It is for one
 * thread and a short time: while it is open, the store keeps old versions for it.
 */
public final class View implements AutoCloseable {
  private final Store store;
  private final Snapshots.Lease lease;
  private final Snapshot snapshot;
  private final JournalTable journal;
  private final Keys keys;

  View(Store store) {
    this.store = store;
    this.lease = store.snapshots.acquire();
    this.snapshot = lease.snapshot;
    this.journal = new JournalTable(snapshot.rows(), sequence());
    this.keys = new Keys(store, snapshot, journal);
  }

  public Header header() {
    return store.header();
  }

  /** Returns the sequence of the latest transaction, or 0. */
  public long sequence() {
    return snapshot.tip().getSequence();
  }

  /** Returns the time of the latest transaction, or 0. */
  public long timeMicros() {
    return snapshot.tip().getTimeMicros();
  }

  public int apiLevel() {
    return ApiLevels.read(snapshot.tip().getApiLevel());
  }

  public LedgerSettings settings() {
    return index().ledgerSettings().get();
  }

  /** As {@link Store#position}. */
  public PositionRecord position() {
    return snapshot.tip().getPosition();
  }

  /** Returns the root of the Merkle tree over all transactions. */
  public ByteString rootHash() {
    return index().rootHash();
  }

  /** Returns when the first open hold expires, or {@link Hold#NEVER}. */
  public long nextExpiryMicros() {
    return index().nextExpiryMicros();
  }

  /** Returns the ids of the open holds whose time has come, earliest first. */
  public List<Long> dueHolds(long nowMicros, int limit) {
    return nowMicros < nextExpiryMicros()
        ? List.of()
        : holds().due(nextExpiryMicros(), nowMicros, limit);
  }

  /** Returns an asset whose scale this ledger has fixed, or null. */
  public @Nullable Asset asset(String code) {
    if (code.equals(store.defaultAsset().code())) {
      return store.defaultAsset();
    }
    Totals totals = totals().find(code);
    return totals == null ? null : Asset.of(code, totals.scale());
  }

  /** Returns a transaction with its sequel, or null if the journal does not reach that far. */
  public @Nullable Subject subject(long sequence) {
    if (sequence < 1 || sequence > sequence()) {
      return null;
    }
    Transaction transaction = journal.decided(sequence);
    long sequel = sequels().of(sequence);
    return new Subject(transaction, sequel == 0 ? null : journal.decided(sequel));
  }

  public JournalTable journal() {
    return journal;
  }

  public Keys keys() {
    return keys;
  }

  public Index index() {
    return snapshot.index();
  }

  public HeadTable heads() {
    return index().heads();
  }

  public AnchorTable anchors() {
    return index().anchors();
  }

  public SequelTable sequels() {
    return index().sequels();
  }

  /** Returns the transactions that may have a term, for the caller to close. */
  public Postings postings(Term term, boolean isFalling) {
    return index().postings(term, store.fingerprints(), sequence(), isFalling);
  }

  public HoldTable holds() {
    return index().holds();
  }

  public TotalsTable totals() {
    return index().totals();
  }

  public TreeTable tree() {
    return index().tree(journal::get);
  }

  @Override
  public void close() {
    store.snapshots.release(lease);
  }
}
