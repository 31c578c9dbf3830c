package io.financechain.server.store.index;

import io.financechain.server.ledger.LedgerSettings;
import io.financechain.server.store.database.StorageException;
import java.nio.ByteBuffer;

/** The ledger's settings, in one row that its first change of them makes. */
public final class LedgerSettingsTable {
  private static final int BYTES = 1 + Long.BYTES;

  private final IndexRows rows;

  LedgerSettingsTable(IndexRows rows) {
    this.rows = rows;
  }

  static void add(LedgerSettings settings, RowChanges rows) {
    ByteBuffer value = ByteBuffer.allocate(BYTES);
    value.put((byte) (settings.isStrict() ? 1 : 0)).putLong(settings.closedBeforeMicros());
    rows.add(RowChanges.PUT, Table.LEDGER_SETTINGS.key(), value.array());
  }

  public LedgerSettings get() {
    byte[] value = rows.get(Table.LEDGER_SETTINGS.key());
    if (value == null) {
      return LedgerSettings.DEFAULTS;
    }
    if (value.length != BYTES) {
      throw new StorageException("the stored settings of the ledger are damaged");
    }
    return new LedgerSettings(value[0] != 0, Table.lastNumber(value));
  }
}
