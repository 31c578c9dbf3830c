package io.financechain.server.store.index;

import io.financechain.server.store.database.Family;
import io.financechain.server.store.database.Rows;
import io.financechain.server.store.database.StorageException;
import java.util.Arrays;
import java.util.EnumSet;

/** Compares the derived tables on disk with those that a replay has made. */
public final class IndexCheck {
  private IndexCheck() {}

  /** Throws {@link StorageException} at the first row that differs. Both must reach as far. */
  public static void requireSame(Rows stored, Index replayed) {
    for (Table table : EnumSet.complementOf(EnumSet.of(Table.MARK))) {
      try (Rows.Cursor disk = stored.new Cursor(Family.DERIVED, table.key(), table.end())) {
        replayed.rows.scan(
            table.key(),
            table.end(),
            (key, value) -> {
              byte[] onDisk = disk.key();
              if (!Arrays.equals(onDisk, key) || !Arrays.equals(disk.value(), value)) {
                boolean isStray = onDisk != null && Arrays.compareUnsigned(onDisk, key) < 0;
                throw differs(table, onDisk != null && isStray ? onDisk : key);
              }
              disk.next();
              return true;
            });
        byte[] stray = disk.key();
        if (stray != null) {
          throw differs(table, stray);
        }
      }
    }
  }

  private static StorageException differs(Table table, byte[] key) {
    return new StorageException(table.describe(key) + " does not match the journal");
  }
}
