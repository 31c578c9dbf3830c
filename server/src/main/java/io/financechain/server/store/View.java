package io.financechain.server.store;

import com.google.protobuf.ByteString;
import io.financechain.server.ledger.Assets;
import io.financechain.server.ledger.Subject;
import io.financechain.server.ledger.Totals;
import io.financechain.server.store.v1.PositionRecord;
import io.financechain.v1.Asset;
import io.financechain.v1.Header;
import io.financechain.v1.Transaction;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The durable state of a ledger as of one commit, whatever is written meanwhile. It is for one
 * thread and a short time: while it is open, the store keeps old versions for it.
 */
public final class View implements AutoCloseable {
  private final Header header;
  private final Moments moments;
  private final Moments.Lease lease;
  private final Moment moment;
  private final JournalTable journal;
  private final KeyTable keys;

  View(Header header, Moments moments) {
    this.header = header;
    this.moments = moments;
    this.lease = moments.acquire();
    this.moment = lease.moment;
    this.journal = new JournalTable(moment.rows(), sequence());
    this.keys = new KeyTable(moment.rows(), moment.tip());
  }

  public Header header() {
    return header;
  }

  /** Returns the sequence of the latest transaction, or 0. */
  public long sequence() {
    return moment.tip().getSequence();
  }

  /** As {@link Store#position}. */
  public PositionRecord position() {
    return moment.tip().getPosition();
  }

  /** Returns the root of the Merkle tree over all transactions. */
  public ByteString rootHash() {
    return moment.frontier().root();
  }

  /** Returns when the first open hold expires, or {@link HoldTable#NEVER}. */
  public long nextExpiryMicros() {
    return moment.nextExpiryMicros();
  }

  /** Returns the ids of the open holds whose time has come, earliest first. */
  public List<Long> dueHolds(long nowMicros, int limit) {
    return nowMicros < nextExpiryMicros()
        ? List.of()
        : holds().due(nextExpiryMicros(), nowMicros, limit);
  }

  /** Returns an asset whose scale this ledger has fixed, or null. */
  public @Nullable Asset asset(String code) {
    if (code.equals(header.getDefaultAsset().getCode())) {
      return header.getDefaultAsset();
    }
    Totals totals = totals().find(code);
    return totals == null ? null : Assets.of(code, totals.scale());
  }

  /** Returns a transaction with its sequel, or null if the journal does not reach that far. */
  public @Nullable Subject subject(long sequence) {
    Transaction transaction = journal.find(sequence);
    return transaction == null ? null : Subject.of(transaction, sequelOf(sequence));
  }

  private @Nullable Transaction sequelOf(long sequence) {
    long sequel = sequels().of(sequence);
    return sequel == 0 ? null : journal.get(sequel);
  }

  Rows rows() {
    return moment.rows();
  }

  public JournalTable journal() {
    return journal;
  }

  public HeadTable heads() {
    return new HeadTable(moment.rows(), moment.recent(), sequence());
  }

  public KeyTable keys() {
    return keys;
  }

  public AnchorTable anchors() {
    return new AnchorTable(moment.rows());
  }

  public SequelTable sequels() {
    return new SequelTable(moment.rows());
  }

  public HoldTable holds() {
    return new HoldTable(moment.rows());
  }

  public TotalsTable totals() {
    return new TotalsTable(moment.rows());
  }

  public TreeTable tree() {
    return new TreeTable(moment.rows(), journal);
  }

  @Override
  public void close() {
    moments.release(lease);
  }
}
