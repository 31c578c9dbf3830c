package io.financechain.server.store.index;

import com.google.protobuf.ByteString;
import java.util.function.LongFunction;

/** The derived tables as of one commit. Threads may share it. */
public final class Index implements AutoCloseable {
  final IndexRows rows;
  private final ByteString frontier;
  private final long nextExpiryMicros;

  Index(IndexRows rows, ByteString frontier, long nextExpiryMicros) {
    this.rows = rows;
    this.frontier = frontier;
    this.nextExpiryMicros = nextExpiryMicros;
  }

  /** Returns the root of the Merkle tree over all transactions. */
  public ByteString rootHash() {
    return Frontier.root(frontier);
  }

  /** Returns when the first open hold expires, or {@link Hold#NEVER}. */
  public long nextExpiryMicros() {
    return nextExpiryMicros;
  }

  public HeadTable heads() {
    return new HeadTable(rows);
  }

  public KeyTable keys() {
    return new KeyTable(rows);
  }

  public AnchorTable anchors() {
    return new AnchorTable(rows);
  }

  public SequelTable sequels() {
    return new SequelTable(rows);
  }

  /** Returns the transactions that may have a term, for the caller to close. */
  public Postings postings(Term term, Fingerprints fingerprints, long length, boolean isFalling) {
    return new Postings(rows, term.fingerprint(fingerprints), length, isFalling);
  }

  public AccountTermTable accountTerms() {
    return new AccountTermTable(rows);
  }

  public DatedTable dated() {
    return new DatedTable(rows);
  }

  public HoldTable holds() {
    return new HoldTable(rows);
  }

  public LedgerSettingsTable ledgerSettings() {
    return new LedgerSettingsTable(rows);
  }

  public TotalsTable totals() {
    return new TotalsTable(rows);
  }

  /** The function gives the transaction with a sequence. */
  public TreeTable tree(LongFunction<io.financechain.v1.Transaction> journal) {
    return new TreeTable(rows, journal);
  }

  @Override
  public void close() {
    rows.close();
  }
}
