package io.financechain.server.ledger.chain;

import static com.google.common.base.Preconditions.checkArgument;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.math.LongMath;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import com.google.protobuf.ByteString;
import com.google.protobuf.CodedOutputStream;
import com.google.protobuf.UnsafeByteOperations;
import io.financechain.server.ledger.Amount;
import io.financechain.server.ledger.Asset;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.math.RoundingMode;
import java.nio.ByteOrder;
import java.util.Arrays;

/** Bytes that grow at their end, and whose array is reused. Numbers are big-endian. */
public final class Buffer {
  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);
  private static final int MAX_VARINT_BYTES = 10;

  /** A sign, a point, and the digits of a long. */
  private static final int MAX_SHORT_AMOUNT_BYTES = 21;

  /** Up to this length, a loop over the characters beats the JDK's copy. */
  private static final int SHORT_TEXT = 20;

  private byte[] bytes;
  private int size;

  public Buffer(int expectedBytes) {
    this.bytes = new byte[expectedBytes];
  }

  public static long longAt(byte[] bytes, int at) {
    return (long) LONGS.get(bytes, at);
  }

  public static int shortAt(byte[] bytes, int at) {
    return (bytes[at] & 0xff) << Byte.SIZE | (bytes[at + 1] & 0xff);
  }

  /** Returns the array that has the bytes at its start, until more are put. */
  public byte[] array() {
    return bytes;
  }

  public int size() {
    return size;
  }

  public void clear() {
    size = 0;
  }

  /** Drops all but so many bytes. */
  public void cutTo(int count) {
    size = count;
  }

  /** Returns some of the bytes with no copy, so they are good only until it is cleared. */
  public ByteString slice(int from, int to) {
    return UnsafeByteOperations.unsafeWrap(bytes, from, to - from);
  }

  /** Grows by so many bytes, which are to be set, and returns where they start. */
  @CanIgnoreReturnValue
  public int skip(int count) {
    reserve(count);
    size += count;
    return size - count;
  }

  public void putByte(int value) {
    reserve(1);
    bytes[size++] = (byte) value;
  }

  public void putLong(long value) {
    reserve(Long.BYTES);
    LONGS.set(bytes, size, value);
    size += Long.BYTES;
  }

  /** Puts a number as protobuf does: seven bits a byte, the lowest first. */
  public void putVarint(long value) {
    reserve(MAX_VARINT_BYTES);
    byte[] to = bytes;
    int at = size;
    long rest = value;
    while ((rest & ~0x7fL) != 0) {
      to[at++] = (byte) (rest | 0x80);
      rest >>>= 7;
    }
    to[at] = (byte) rest;
    size = at + 1;
  }

  public void put(byte[] from, int start, int length) {
    reserve(length);
    System.arraycopy(from, start, bytes, size, length);
    size += length;
  }

  /** As {@link #put(byte[], int, int)}, and quicker for a few bytes. It copies whole words. */
  public void putShortRun(byte[] from, int start, int length) {
    if (from.length - start < length + Long.BYTES) {
      put(from, start, length);
      return;
    }
    reserve(length + Long.BYTES);
    byte[] to = bytes;
    int at = size;
    for (int i = 0; i < length; i += Long.BYTES) {
      LONGS.set(to, at + i, (long) LONGS.get(from, start + i));
    }
    size = at + length;
  }

  /** Puts four numbers, as of a hash. */
  public void putLongs(long first, long second, long third, long fourth) {
    int at = skip(4 * Long.BYTES);
    byte[] to = bytes;
    LONGS.set(to, at, first);
    LONGS.set(to, at + Long.BYTES, second);
    LONGS.set(to, at + 2 * Long.BYTES, third);
    LONGS.set(to, at + 3 * Long.BYTES, fourth);
  }

  public void put(ByteString value) {
    reserve(value.size());
    value.copyTo(bytes, size);
    size += value.size();
  }

  /** Puts text in UTF-8. Nearly all is short and ASCII, which needs no array of its own. */
  public void putText(String text) {
    int length = text.length();
    if (length > SHORT_TEXT) {
      putEncoded(text);
      return;
    }
    reserve(length);
    byte[] to = bytes;
    int at = size;
    for (int i = 0; i < length; i++) {
      char c = text.charAt(i);
      if (c >= 0x80) {
        putEncoded(text);
        return;
      }
      to[at + i] = (byte) c;
    }
    size = at + length;
  }

  /** Puts what {@link Asset#print} gives. */
  public void putAmount(Amount amount, Asset asset) {
    if (!amount.fitsLong() || amount.low() == Long.MIN_VALUE) {
      putText(asset.print(new Amount(amount.high(), amount.low())));
      return;
    }
    reserve(MAX_SHORT_AMOUNT_BYTES);
    if (amount.isNegative()) {
      bytes[size++] = '-';
    }
    putDecimal(Math.abs(amount.low()), asset.scale());
  }

  /** Sets two bytes that were skipped. */
  public void setShort(int at, int value) {
    checkArgument(value <= 0xffff, "a field of %s bytes is too long to encode", value);
    bytes[at] = (byte) (value >>> Byte.SIZE);
    bytes[at + 1] = (byte) value;
  }

  /**
   * Sets the length of all after a place, as a varint in the bytes that were left before it. If it
   * needs more or fewer, all after it moves.
   */
  public void setVarintLength(int start, int bytesLeft) {
    int length = size - start;
    if (bytesLeft == 1 && length < 0x80) {
      bytes[start - 1] = (byte) length;
    } else if (bytesLeft == 2 && length >= 0x80 && length < 0x4000) {
      bytes[start - 2] = (byte) (length | 0x80);
      bytes[start - 1] = (byte) (length >>> 7);
    } else {
      moveForLength(start, bytesLeft);
    }
  }

  private void moveForLength(int start, int bytesLeft) {
    int length = size - start;
    int shift = CodedOutputStream.computeUInt32SizeNoTag(length) - bytesLeft;
    reserve(MAX_VARINT_BYTES + MAX_VARINT_BYTES);
    System.arraycopy(bytes, start, bytes, start + shift, length);
    size = start - bytesLeft;
    putVarint(length);
    size += length;
  }

  private void putEncoded(String text) {
    byte[] encoded = text.getBytes(UTF_8);
    put(encoded, 0, encoded.length);
  }

  private void putDecimal(long units, int scale) {
    int digits =
        Math.max(scale + 1, units == 0 ? 1 : LongMath.log10(units, RoundingMode.FLOOR) + 1);
    size += scale == 0 ? digits : digits + 1;
    byte[] to = bytes;
    int at = size;
    long rest = units;
    for (int i = 0; i < scale; i++) {
      long tens = rest / 10;
      to[--at] = (byte) ('0' + rest - 10 * tens);
      rest = tens;
    }
    if (scale != 0) {
      to[--at] = '.';
    }
    // Each division waits for the one before, so the whole part goes two digits at a time.
    for (; rest >= 100; rest /= 100) {
      int pair = (int) (rest % 100);
      to[--at] = (byte) ('0' + pair % 10);
      to[--at] = (byte) ('0' + pair / 10);
    }
    to[at - 1] = (byte) ('0' + (int) rest % 10);
    if (rest >= 10) {
      to[at - 2] = (byte) ('0' + (int) rest / 10);
    }
  }

  private void reserve(int count) {
    if (bytes.length - size < count) {
      grow(count);
    }
  }

  private void grow(int count) {
    bytes = Arrays.copyOf(bytes, Math.max(size + count, size + size / 2));
  }
}
