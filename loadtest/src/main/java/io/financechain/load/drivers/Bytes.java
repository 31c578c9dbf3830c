package io.financechain.load.drivers;

import static com.google.common.base.Preconditions.checkState;
import static java.nio.charset.StandardCharsets.US_ASCII;

import com.google.common.primitives.Ints;
import com.google.protobuf.WireFormat;
import java.util.Arrays;

/** A buffer that grows and is used again, so that a call leaves no garbage. */
public final class Bytes {
  private static final byte[] HEX = ascii("0123456789abcdef");

  byte[] array = new byte[512];
  int size;

  Bytes() {}

  public static byte[] ascii(String text) {
    return text.getBytes(US_ASCII);
  }

  public void put(int value) {
    reserve(1);
    array[size++] = (byte) value;
  }

  public void put(byte[] bytes) {
    put(bytes, 0, bytes.length);
  }

  void put(byte[] bytes, int from, int length) {
    reserve(length);
    System.arraycopy(bytes, from, array, size, length);
    size += length;
  }

  /** Writes a number that is not negative, as text. */
  public void decimal(long value) {
    int digits = 1;
    for (long limit = 10; digits < 19 && value >= limit; limit *= 10) {
      digits++;
    }
    reserve(digits);
    long rest = value;
    for (int at = size + digits - 1; at >= size; at--) {
      array[at] = (byte) ('0' + rest % 10);
      rest /= 10;
    }
    size += digits;
  }

  /** Writes the lowest digits of a number, as text. */
  void hex(long value, int digits) {
    reserve(digits);
    for (int i = 0; i < digits; i++) {
      array[size + i] = HEX[(int) (value >>> (4 * (digits - 1 - i))) & 15];
    }
    size += digits;
  }

  /** Begins a protobuf text or message whose field number is below 2,048, for {@link #end}. */
  public int begin(int field) {
    int tag = field << 3 | WireFormat.WIRETYPE_LENGTH_DELIMITED;
    if (tag >= 0x80) {
      put(tag | 0x80);
      tag >>>= 7;
    }
    reserve(2);
    array[size] = (byte) tag;
    size += 2;
    return size;
  }

  /** Ends a field of less than 16 KiB. */
  public void end(int start) {
    int length = size - start;
    if (length < 0x80) {
      array[start - 1] = (byte) length;
      return;
    }
    checkState(length < 1 << 14, "a field is too long");
    put(0);
    System.arraycopy(array, start, array, start + 1, length);
    array[start - 1] = (byte) (length | 0x80);
    array[start] = (byte) (length >>> 7);
  }

  void putInt(int value) {
    reserve(4);
    size += 4;
    setInt(size - 4, value);
  }

  void setInt(int at, int value) {
    array[at] = (byte) (value >>> 24);
    array[at + 1] = (byte) (value >>> 16);
    array[at + 2] = (byte) (value >>> 8);
    array[at + 3] = (byte) value;
  }

  int intAt(int at) {
    return Ints.fromBytes(array[at], array[at + 1], array[at + 2], array[at + 3]);
  }

  void dropFirst(int count) {
    size -= count;
    System.arraycopy(array, count, array, 0, size);
  }

  void reserve(int more) {
    if (array.length - size < more) {
      array = Arrays.copyOf(array, 2 * (size + more));
    }
  }
}
