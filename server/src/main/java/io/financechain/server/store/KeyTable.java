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
import io.financechain.v1.ErrorReason;
import java.nio.ByteBuffer;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What has happened under each idempotency key. */
public final class KeyTable {
  private final Rows rows;

  KeyTable(Rows rows) {
    this.rows = rows;
  }

  static void write(Batch batch, Group group) {
    group.refusals().forEach((key, use) -> batch.put(Family.KEYS, key(key), value(use)));
    for (Applied applied : group.transactions()) {
      Key key = Key.of(applied.transaction());
      if (key != null) {
        batch.put(Family.KEYS, key(key), value(new KeyUse(applied.sequence(), List.of())));
      }
    }
  }

  public KeyUse get(Key key) {
    return use(rows.get(Family.KEYS, key(key)));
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
    int start = Math.min(key.length, 1 + (key[0] & 0xff));
    return "the index of idempotency key "
        + Refusal.quote(new String(key, start, key.length - start, UTF_8));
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
