package io.financechain.server.store.index;

import io.financechain.server.store.database.Database;
import io.financechain.server.store.database.Rows;
import java.util.concurrent.atomic.AtomicInteger;

/** The derived rows on disk, as of one mark. It is freed when the last of its users lets go. */
final class StoredRows {
  final Rows rows;

  /** The transaction of its mark, or 0. */
  final long sequence;

  private final AtomicInteger users = new AtomicInteger(1);

  StoredRows(Database database, long sequence) {
    this.rows = new Rows(database);
    this.sequence = sequence;
  }

  void retain() {
    users.incrementAndGet();
  }

  void release() {
    if (users.decrementAndGet() == 0) {
      rows.close();
    }
  }
}
