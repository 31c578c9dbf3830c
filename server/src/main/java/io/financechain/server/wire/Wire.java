package io.financechain.server.wire;

import com.google.protobuf.ByteString;
import com.google.protobuf.CodedOutputStream;
import com.google.protobuf.UnsafeByteOperations;
import com.google.protobuf.WireFormat;
import java.util.Arrays;

/**
 * Writes protobuf fields in one pass, with no object made on the way. As in proto3, a scalar that
 * is zero or empty is left out.
 */
public final class Wire {
  private static final int MAX_HEAD_BYTES = 15;

  private byte[] buffer;
  private int size;

  /** The buffer grows as it needs to. */
  public Wire(int expectedBytes) {
    this.buffer = new byte[expectedBytes];
  }

  public void number(int field, long value) {
    if (value != 0) {
      reserve(MAX_HEAD_BYTES);
      varint(field << 3 | WireFormat.WIRETYPE_VARINT);
      varint(value);
    }
  }

  public void text(int field, String value) {
    int start = size;
    int length = value.length();
    if (length == 0) {
      return;
    }
    head(field, length);
    for (int i = 0; i < length; i++) {
      char c = value.charAt(i);
      if (c >= 0x80) {
        size = start;
        bytes(field, ByteString.copyFromUtf8(value));
        return;
      }
      buffer[size + i] = (byte) c;
    }
    size += length;
  }

  public void bytes(int field, ByteString value) {
    if (!value.isEmpty()) {
      head(field, value.size());
      value.copyTo(buffer, size);
      size += value.size();
    }
  }

  /** Writes a message that is encoded already. */
  public void message(int field, byte[] encoded) {
    head(field, encoded.length);
    System.arraycopy(encoded, 0, buffer, size, encoded.length);
    size += encoded.length;
  }

  /** Begins a message whose fields follow, and returns what {@link #end} needs. */
  public int begin(int field) {
    head(field, 0);
    return size;
  }

  public void end(int start) {
    int length = size - start;
    // One byte was left for the length, which is enough for most.
    int shift = CodedOutputStream.computeUInt32SizeNoTag(length) - 1;
    if (shift > 0) {
      reserve(shift);
      System.arraycopy(buffer, start, buffer, start + shift, length);
    }
    size = start - 1;
    varint(length);
    size += length;
  }

  public int size() {
    return size;
  }

  /** Returns what was written, and starts afresh. */
  public byte[] take() {
    byte[] bytes = Arrays.copyOf(buffer, size);
    size = 0;
    return bytes;
  }

  /** Returns what was written, with no copy. Nothing more may be written. */
  public ByteString finish() {
    return UnsafeByteOperations.unsafeWrap(buffer, 0, size);
  }

  private void head(int field, int length) {
    reserve(MAX_HEAD_BYTES + length);
    varint(field << 3 | WireFormat.WIRETYPE_LENGTH_DELIMITED);
    varint(length);
  }

  private void varint(long value) {
    long rest = value;
    while ((rest & ~0x7fL) != 0) {
      buffer[size++] = (byte) (rest | 0x80);
      rest >>>= 7;
    }
    buffer[size++] = (byte) rest;
  }

  private void reserve(int bytes) {
    if (buffer.length - size < bytes) {
      buffer = Arrays.copyOf(buffer, 2 * (size + bytes));
    }
  }
}
