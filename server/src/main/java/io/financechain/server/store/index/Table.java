package io.financechain.server.store.index;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.common.primitives.Bytes;
import io.financechain.server.ledger.chain.Buffer;
import io.financechain.server.refusal.Refusal;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** The derived tables, and how their keys are made. */
enum Table {
  ANCHORS('a'),
  CAPTURES('c'),
  DUE_HOLDS('d'),
  DATED('e'),
  TERMS('f'),
  HEADS('h'),
  INCOMING_HOLDS('i'),
  RECENT_KEYS('j'),
  SETTLED_KEYS('k'),
  LEDGER_SETTINGS('l'),
  MARK('m'),
  TREE('n'),
  OUTGOING_HOLDS('o'),
  SETTINGS('p'),
  ACCOUNT_TERMS('q'),
  SEQUELS('s'),
  TOTALS('t');

  private static final @Nullable Table[] BY_PREFIX = new Table[128];

  static {
    for (Table table : values()) {
      BY_PREFIX[table.prefix] = table;
    }
  }

  /** The first byte of each of its keys. */
  final byte prefix;

  Table(char prefix) {
    this.prefix = (byte) prefix;
  }

  static Table of(byte[] key) {
    return requireNonNull(BY_PREFIX[key[0]]);
  }

  /** Returns the prefix and then the numbers, which sort by value as none is negative. */
  byte[] key(long... numbers) {
    return key(new byte[0], numbers);
  }

  /** Returns the prefix and the name. */
  byte[] key(String name) {
    return key(name.getBytes(UTF_8), new long[0]);
  }

  /** Returns the prefix, the name, a zero byte, which no name holds, and the number. */
  byte[] key(String name, long number) {
    return key((name + '\0').getBytes(UTF_8), new long[] {number});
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

  /** Returns a key past all whose name starts so. No UTF-8 has its last byte. */
  byte[] endOf(String prefix) {
    return Bytes.concat(key(prefix), new byte[] {(byte) 0xff});
  }

  /** Returns the name of a key that has nothing else. */
  static String name(byte[] key) {
    return new String(key, 1, key.length - 1, UTF_8);
  }

  static long lastNumber(byte[] key) {
    return Buffer.longAt(key, key.length - Long.BYTES);
  }

  /** Names one of its rows for a person. */
  String describe(byte[] key) {
    long number = key.length > Long.BYTES ? lastNumber(key) : 0;
    return switch (this) {
      case ANCHORS -> {
        String id = new String(key, 1, Math.max(0, key.length - 2 - Long.BYTES), UTF_8);
        yield "the index of block " + number + " of account " + Refusal.quote(id);
      }
      case DUE_HOLDS, INCOMING_HOLDS, OUTGOING_HOLDS -> "the index of hold " + number;
      case HEADS, SETTINGS -> "the stored state of account " + Refusal.quote(name(key));
      case CAPTURES -> "the link from capture " + number + " to its hold";
      case DATED -> "the index of effective dates";
      case TERMS -> "the index for searching the journal";
      case ACCOUNT_TERMS -> "the index for searching accounts";
      case RECENT_KEYS, SETTLED_KEYS -> "the index of idempotency keys";
      case SEQUELS -> "the link from transaction " + number + " to the latest that acted on it";
      case LEDGER_SETTINGS -> "the row of the ledger's settings";
      case TOTALS -> "the total of asset " + Refusal.quote(name(key));
      case MARK, TREE -> "a row of the table " + this;
    };
  }
}
