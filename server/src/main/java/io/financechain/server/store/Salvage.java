package io.financechain.server.store;

import com.google.protobuf.ByteString;
import io.financechain.server.store.v1.RefusedKeyRecord;
import io.financechain.server.store.v1.TipRecord;
import io.financechain.v1.Header;
import java.util.ArrayList;
import java.util.List;

/** What can still be read of a stopped ledger whose derived tables may be damaged. */
public final class Salvage implements AutoCloseable {
  private final LedgerFolder folder;
  private final Header header;
  private final Database database;
  private final Rows rows;

  public Salvage(LedgerFolder folder) {
    this.folder = folder;
    this.header = folder.header();
    this.database = new Database(folder.databaseFolder(), Database.Mode.SALVAGE);
    this.rows = new Rows(database);
  }

  public Header header() {
    return header;
  }

  public JournalTable journal() {
    return new JournalTable(rows, Long.MAX_VALUE);
  }

  public void copyRefusals(Store to) {
    KeyTable keys = new KeyTable(rows, TipRecord.getDefaultInstance());
    for (ByteString from = ByteString.EMPTY; from != null; ) {
      List<RefusedKeyRecord> refused = new ArrayList<>();
      from = keys.someRefused(from, refused::add);
      if (!refused.isEmpty()) {
        to.commit(Group.ofRefused(refused));
      }
    }
  }

  /** Throws unless a journal of this length has all that was acknowledged. */
  public void requireReaches(long sequence) {
    TipRecord.Builder reached = TipRecord.newBuilder().setSequence(sequence);
    try {
      reached.setCommits(Recovery.tip(rows).getCommits());
    } catch (StorageException e) {
      // The count of commits is in a derived table, and without it the journal's length must do.
      reached.setCommits(Long.MAX_VALUE);
    }
    HighWaterMark.check(folder.markFile(), reached.build());
  }

  @Override
  public void close() {
    rows.close();
    database.close();
  }
}
