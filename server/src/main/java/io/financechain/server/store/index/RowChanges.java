package io.financechain.server.store.index;

import io.financechain.server.ledger.chain.Buffer;

/**
 * Changes to derived rows, one after another in a buffer. Each is its kind in one byte, the lengths
 * of its key and its value in two each, and then those two.
 */
final class RowChanges {
  /** Sets a row that may be new. */
  static final byte PUT = 1;

  /** Sets a row that exists. That spares a scan from sorting its key. */
  static final byte REPLACE = 2;

  static final byte DELETE = 3;

  /**
   * Adds to the end of a row, which may be new. No change follows it but these and a last DELETE.
   */
  static final byte APPEND = 4;

  static final int HEAD_BYTES = 5;
  private static final int KEY_LENGTH = 1;
  private static final int VALUE_LENGTH = 3;

  final Buffer out = new Buffer(1024);
  private int start;

  static int keyLength(byte[] bytes, int change) {
    return Buffer.shortAt(bytes, change + KEY_LENGTH);
  }

  static int valueLength(byte[] bytes, int change) {
    return Buffer.shortAt(bytes, change + VALUE_LENGTH);
  }

  static int length(byte[] bytes, int change) {
    return HEAD_BYTES + keyLength(bytes, change) + valueLength(bytes, change);
  }

  void add(byte kind, byte[] key, byte... value) {
    begin(kind, Table.of(key));
    out.put(key, 1, key.length - 1);
    endKey();
    out.put(value, 0, value.length);
    end();
  }

  /** Begins a change. The rest of its key is to be put next. */
  void begin(byte kind, Table table) {
    start = out.skip(HEAD_BYTES);
    out.array()[start] = kind;
    out.putByte(table.prefix);
  }

  /** The value is to be put next. */
  void endKey() {
    out.setShort(start + KEY_LENGTH, out.size() - start - HEAD_BYTES);
  }

  void end() {
    out.setShort(
        start + VALUE_LENGTH, out.size() - start - HEAD_BYTES - keyLength(out.array(), start));
  }
}
