package io.financechain.server.store;

import io.financechain.format.Canonical;
import io.financechain.server.ledger.ApiLevels;
import io.financechain.server.store.database.Family;
import io.financechain.server.store.database.RowBatch;
import io.financechain.server.store.database.Rows;
import io.financechain.server.store.v1.TipRecord;
import io.financechain.v1.Header;
import org.jspecify.annotations.Nullable;

/** The two rows that say whose a journal is, and how far it reaches. */
public final class Tip {
  private static final byte[] HEADER = {'h'};
  private static final byte[] TIP = {'m'};

  private Tip() {}

  public static TipRecord read(Rows rows) {
    byte[] value = rows.get(Family.TIP, TIP);
    return value == null ? TipRecord.getDefaultInstance() : Rows.parse(TipRecord.parser(), value);
  }

  static void write(TipRecord tip, RowBatch batch) {
    batch.put(Family.TIP, TIP, tip.toByteArray());
  }

  /** Returns the hash of the header that the database was made with, or null if that is lost. */
  public static byte @Nullable [] headerHash(Rows rows) {
    return rows.get(Family.TIP, HEADER);
  }

  /** Writes both rows of an empty ledger. */
  public static void begin(Header header, int apiLevel, boolean beginsStrict, RowBatch batch) {
    write(
        TipRecord.newBuilder()
            .setApiLevel(ApiLevels.stored(apiLevel))
            .setBeginsStrict(beginsStrict)
            .build(),
        batch);
    batch.put(Family.TIP, HEADER, Canonical.headerHash(header).toByteArray());
  }
}
