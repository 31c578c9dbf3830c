package io.financechain.server.store;

import static com.google.common.base.Preconditions.checkArgument;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.financechain.server.ledger.Applied;
import io.financechain.server.ledger.Group;
import io.financechain.server.ledger.Key;
import io.financechain.server.ledger.KeyUse;
import io.financechain.server.ledger.Names;
import io.financechain.server.refusal.Refusal;
import io.financechain.server.store.v1.KeyRecord;
import io.financechain.server.store.v1.RefusalRecord;
import io.financechain.server.store.v1.TipRecord;
import io.financechain.v1.ErrorReason;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * What has happened under each idempotency key.
 *
 * <p>The SDK's keys are UUIDs of version 7, which rise with time. One that is above all such keys
 * in the table is new, and that is known without a read.
 */
public final class KeyTable {
  private static final int UUID_LENGTH = 36;
  private static final int UUID_VERSION_PLACE = 14;

  private final Rows rows;
  private final String lastOrdered;

  KeyTable(Rows rows, TipRecord tip) {
    this.rows = rows;
    this.lastOrdered = tip.getLastOrderedKey();
  }

  static void write(Batch batch, Group group, TipRecord.Builder tip) {
    group.refusals().forEach((key, use) -> put(batch, key, value(use), tip));
    for (Applied applied : group.transactions()) {
      Key key = Key.of(applied.transaction());
      if (key != null) {
        put(
            batch,
            key,
            KeyRecord.newBuilder().setSequence(applied.sequence()).build().toByteArray(),
            tip);
      }
    }
  }

  public KeyUse get(Key key) {
    return isAbove(key.text(), lastOrdered) ? KeyUse.UNUSED : use(rows.get(Family.KEYS, key(key)));
  }

  /** Returns whether {@link #get} would read a stored row, as it must. */
  boolean reaches(byte[] key) {
    return !isAbove(text(key), lastOrdered);
  }

  private static void put(Batch batch, Key key, byte[] value, TipRecord.Builder tip) {
    batch.put(Family.KEYS, key(key), value);
    if (isAbove(key.text(), tip.getLastOrderedKey())) {
      tip.setLastOrderedKey(key.text());
    }
  }

  private static boolean isAbove(String key, String lastOrdered) {
    boolean ordered =
        key.length() == UUID_LENGTH
            && key.startsWith("-7", UUID_VERSION_PLACE - 1)
            && key.charAt(0) == '0';
    return ordered && key.compareTo(lastOrdered) > 0;
  }

  private static byte[] key(Key key) {
    byte[] namespace = key.namespace().getBytes(UTF_8);
    byte[] text = key.text().getBytes(UTF_8);
    checkArgument(namespace.length <= Names.MAX_BYTES, "a key's namespace is too long");
    return ByteBuffer.allocate(1 + namespace.length + text.length)
        .put((byte) namespace.length)
        .put(namespace)
        .put(text)
        .array();
  }

  private static byte[] value(KeyUse use) {
    KeyRecord.Builder record = KeyRecord.newBuilder().setSequence(use.sequence());
    for (KeyUse.Remembered remembered : use.refusals()) {
      record.addRefusals(
          RefusalRecord.newBuilder()
              .setRequestHash(remembered.requestHash())
              .setReason(remembered.refusal().reason().getNumber())
              .setMessage(remembered.refusal().message())
              .setAccountId(remembered.refusal().accountId()));
    }
    return record.build().toByteArray();
  }

  static String describe(byte[] key) {
    return "the index of idempotency key " + Refusal.quote(text(key));
  }

  private static String text(byte[] key) {
    int start = Math.min(key.length, 1 + (key[0] & 0xff));
    return new String(key, start, key.length - start, UTF_8);
  }

  static KeyUse use(byte @Nullable [] value) {
    if (value == null) {
      return KeyUse.UNUSED;
    }
    KeyRecord record = Rows.parse(KeyRecord.parser(), value);
    return new KeyUse(
        record.getSequence(), record.getRefusalsList().stream().map(KeyTable::remembered).toList());
  }

  private static KeyUse.Remembered remembered(RefusalRecord record) {
    ErrorReason reason = ErrorReason.forNumber(record.getReason());
    if (reason == null) {
      throw new StorageException("a stored refusal has the unknown reason " + record.getReason());
    }
    return new KeyUse.Remembered(
        record.getRequestHash(), new Refusal(reason, record.getMessage(), record.getAccountId()));
  }
}
