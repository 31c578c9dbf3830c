package io.financechain.server.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.financechain.server.refusal.Refusal;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;

/** The tables that share {@link Family#INDEXES}, and how their keys are made. */
enum Index {
  ANCHORS('a'),
  DUE_HOLDS('d'),
  HEADER('h'),
  INCOMING_HOLDS('i'),
  TIP('m'),
  TREE('n'),
  OUTGOING_HOLDS('o'),
  SEQUELS('s'),
  TOTALS('t');

  private final byte prefix;

  Index(char prefix) {
    this.prefix = (byte) prefix;
  }

  /** Returns the prefix and then the numbers, which sort by value as none is negative. */
  byte[] key(long... numbers) {
    return key(new byte[0], numbers);
  }

  /** Returns the prefix, the name, a zero byte, which no name holds, and then the numbers. */
  byte[] key(String name, long... numbers) {
    return key((name + '\0').getBytes(UTF_8), numbers);
  }

  private byte[] key(byte[] name, long[] numbers) {
    ByteBuffer key = ByteBuffer.allocate(1 + name.length + Long.BYTES * numbers.length);
    key.put(prefix).put(name);
    for (long number : numbers) {
      key.putLong(number);
    }
    return key.array();
  }

  /** Returns a key past all of this table's. */
  byte[] end() {
    return new byte[] {(byte) (prefix + 1)};
  }

  static long lastNumber(byte[] key) {
    return ByteBuffer.wrap(key).getLong(key.length - Long.BYTES);
  }

  /** Returns whether a row is made from the journal alone. */
  static boolean isDerived(byte[] key) {
    return !Arrays.equals(key, TIP.key()) && !Arrays.equals(key, HEADER.key());
  }

  /** Names a row for a person. */
  static String describe(byte[] key) {
    for (Index index : values()) {
      if (key.length > Long.BYTES && key[0] == index.prefix && index != TOTALS) {
        return index.describe(
            new String(key, 1, Math.max(0, key.length - 2 - Long.BYTES), UTF_8), lastNumber(key));
      }
    }
    return key.length > 1 && key[0] == TOTALS.prefix
        ? "the total of asset " + Refusal.quote(new String(key, 1, key.length - 2, UTF_8))
        : "the index row " + HexFormat.of().formatHex(key);
  }

  private String describe(String name, long number) {
    return switch (this) {
      case ANCHORS -> "the index of block " + number + " of account " + Refusal.quote(name);
      case DUE_HOLDS, INCOMING_HOLDS, OUTGOING_HOLDS -> "the index of hold " + number;
      case SEQUELS -> "the link from transaction " + number + " to its reversal or end";
      default -> "a row of the table " + this;
    };
  }
}
