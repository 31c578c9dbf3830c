package io.financechain.server.store.index;

import com.google.protobuf.ByteString;
import io.financechain.format.Canonical;
import io.financechain.server.store.database.Family;
import io.financechain.server.store.database.Rows;
import io.financechain.server.store.database.StorageException;
import io.financechain.server.store.v1.MarkRecord;
import io.financechain.v1.Header;
import java.security.SecureRandom;
import org.jspecify.annotations.Nullable;

/** Makes and reads the record of how far the derived tables on disk reach. */
public final class Marks {
  /** It rises whenever the same journal comes to give other rows. */
  private static final int LAYOUT = 1;

  private static final int SECRET_BYTES = 16;

  private Marks() {}

  /** Returns the mark of tables that have nothing yet, with a new secret. */
  public static MarkRecord first(Header header, StoreLimits limits) {
    byte[] secret = new byte[SECRET_BYTES];
    new SecureRandom().nextBytes(secret);
    return MarkRecord.newBuilder()
        .setHeaderHash(Canonical.headerHash(header))
        .setSecret(ByteString.copyFrom(secret))
        .setLayout(LAYOUT)
        .setFingerprintBits(limits.fingerprintBits())
        .build();
  }

  /** Returns the mark of a database of derived tables, or null if it has nothing yet. */
  public static @Nullable MarkRecord of(Rows stored) {
    return parse(stored.get(Family.DERIVED, Table.MARK.key()));
  }

  /** Returns whether another version made these tables, so that they cannot be used. */
  public static boolean isOfAnotherLayout(Rows stored) {
    MarkRecord mark = of(stored);
    return mark != null && mark.getLayout() != LAYOUT;
  }

  static @Nullable MarkRecord parse(byte @Nullable [] row) {
    if (row == null) {
      return null;
    }
    MarkRecord mark = Rows.parse(MarkRecord.parser(), row);
    if (mark.getSecret().size() != SECRET_BYTES || mark.getSequence() < 0) {
      throw new StorageException("the mark of the index is damaged");
    }
    return mark;
  }
}
