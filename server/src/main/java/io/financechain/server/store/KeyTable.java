package io.financechain.server.store;

import static com.google.common.base.Preconditions.checkArgument;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.ByteString;
import io.financechain.server.ledger.Key;
import io.financechain.server.ledger.KeyUse;
import io.financechain.server.ledger.Names;
import io.financechain.server.refusal.Refusal;
import io.financechain.server.store.v1.KeyRecord;
import io.financechain.server.store.v1.RefusalRecord;
import io.financechain.server.store.v1.RefusedKeyRecord;
import io.financechain.server.store.v1.TipRecord;
import io.financechain.server.store.v1.TipRecordOrBuilder;
import io.financechain.server.wire.Wire;
import io.financechain.v1.ErrorReason;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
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
  private static final int STEP_BYTES = 256 * 1024;

  private final Rows rows;
  private final byte[] lastOrdered;

  KeyTable(Rows rows, TipRecord tip) {
    this.rows = rows;
    this.lastOrdered = lastOrdered(tip);
  }

  static void write(Batch batch, Group group, TipRecord.Builder tip) {
    byte[] lastOrdered = lastOrdered(tip);
    for (Map.Entry<Key, KeyUse> refused : group.refusals().entrySet()) {
      byte[] key = key(refused.getKey());
      batch.put(Family.KEYS, key, value(refused.getValue()));
      raise(lastOrdered, key);
    }
    Wire value = new Wire(2 * Long.BYTES);
    for (Entry entry : group.transactions()) {
      if (entry.key != null) {
        value.number(KeyRecord.SEQUENCE_FIELD_NUMBER, entry.sequence);
        batch.put(Family.KEYS, entry.key, value.take());
        raise(lastOrdered, entry.key);
      }
    }
    tip.setLastOrderedKeyBytes(ByteString.copyFrom(lastOrdered));
  }

  public KeyUse get(Key key) {
    byte[] stored = key(key);
    return reaches(stored) ? use(rows.get(Family.KEYS, stored)) : KeyUse.UNUSED;
  }

  /**
   * Looks through a bounded number of keys, and passes on those that have only refusals.
   *
   * @param from empty, or what the call before returned
   * @return where to go on, or null at the end
   */
  public @Nullable ByteString someRefused(ByteString from, Consumer<RefusedKeyRecord> sink) {
    AtomicReference<@Nullable ByteString> next = new AtomicReference<>();
    AtomicLong work = new AtomicLong();
    rows.scan(
        Family.KEYS,
        from.toByteArray(),
        new byte[] {(byte) 0xff},
        (key, value) -> {
          if (work.addAndGet(key.length + value.length) > STEP_BYTES) {
            next.set(ByteString.copyFrom(key));
            return false;
          }
          KeyRecord record = Rows.parse(KeyRecord.parser(), value);
          if (record.getSequence() == 0) {
            sink.accept(
                RefusedKeyRecord.newBuilder()
                    .setNamespaceBytes(ByteString.copyFrom(key, 1, key[0] & 0xff))
                    .setKey(text(key))
                    .addAllRefusals(record.getRefusalsList())
                    .build());
          }
          return true;
        });
    return next.get();
  }

  /** Returns whether {@link #get} would read a stored row, as it must. */
  boolean reaches(byte[] key) {
    return !isAbove(key, lastOrdered);
  }

  private static byte[] lastOrdered(TipRecordOrBuilder tip) {
    return Arrays.copyOf(tip.getLastOrderedKeyBytes().toByteArray(), UUID_LENGTH);
  }

  private static void raise(byte[] lastOrdered, byte[] key) {
    if (isAbove(key, lastOrdered)) {
      System.arraycopy(key, key.length - UUID_LENGTH, lastOrdered, 0, UUID_LENGTH);
    }
  }

  private static boolean isAbove(byte[] key, byte[] lastOrdered) {
    int text = 1 + (key[0] & 0xff);
    return key.length == text + UUID_LENGTH
        && key[text] == '0'
        && key[text + UUID_VERSION_PLACE - 1] == '-'
        && key[text + UUID_VERSION_PLACE] == '7'
        && Arrays.compareUnsigned(key, text, key.length, lastOrdered, 0, UUID_LENGTH) > 0;
  }

  static byte[] key(Key key) {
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
    return record(use).toByteArray();
  }

  static KeyRecord record(KeyUse use) {
    KeyRecord.Builder record = KeyRecord.newBuilder().setSequence(use.sequence());
    for (KeyUse.Remembered remembered : use.refusals()) {
      record.addRefusals(
          RefusalRecord.newBuilder()
              .setRequestHash(remembered.requestHash())
              .setReason(remembered.refusal().reason().getNumber())
              .setMessage(remembered.refusal().message())
              .setAccountId(remembered.refusal().accountId())
              .setStatus(remembered.refusal().status()));
    }
    return record.build();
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

  static KeyUse.Remembered remembered(RefusalRecord record) {
    ErrorReason reason = ErrorReason.forNumber(record.getReason());
    if (reason == null) {
      throw new StorageException("a stored refusal has the unknown reason " + record.getReason());
    }
    return new KeyUse.Remembered(
        record.getRequestHash(),
        new Refusal(reason, record.getMessage(), record.getAccountId(), record.getStatus()));
  }
}
