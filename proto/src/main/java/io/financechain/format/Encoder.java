package io.financechain.format;

import com.google.protobuf.ByteString;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;

/**
 * Writes the canonical encoding: a prefix, then fields, each as a tag, a two-byte length and a
 * value. Zero and empty values are left out, so a later version can add a field and keep every old
 * hash.
 *
 * <p>A thread reuses one instance, so an encoding must be finished before the next is begun.
 */
final class Encoder {
  private static final int MAX_FIELD_BYTES = 0xffff;
  private static final int FIELD_HEAD_BYTES = 3;
  private static final ThreadLocal<Encoder> REUSED = ThreadLocal.withInitial(Encoder::new);

  private byte[] buffer = new byte[1024];
  private int size;

  private Encoder() {}

  static Encoder begin(String prefix) {
    Encoder encoder = REUSED.get();
    encoder.size = 0;
    encoder.putText(prefix);
    return encoder;
  }

  void number(int tag, long value) {
    if (value != 0) {
      numberOrZero(tag, value);
    }
  }

  /** Writes a number of which zero differs from none. */
  void numberOrZero(int tag, long value) {
    int start = open(tag, Long.BYTES);
    for (int shift = Long.SIZE - Byte.SIZE; shift >= 0; shift -= Byte.SIZE) {
      buffer[size++] = (byte) (value >>> shift);
    }
    close(start);
  }

  void flag(int tag, boolean value) {
    number(tag, value ? 1 : 0);
  }

  void texts(int tag, List<String> values) {
    for (String value : values) {
      record(tag, value, (element, text) -> element.text(1, text));
    }
  }

  void text(int tag, String value) {
    if (!value.isEmpty()) {
      int start = open(tag, value.length());
      putText(value);
      close(start);
    }
  }

  void bytes(int tag, ByteString value) {
    if (!value.isEmpty()) {
      int start = open(tag, value.size());
      putBytes(value);
      close(start);
    }
  }

  /** Writes a field whose value is itself fields. It is written even if they are all empty. */
  <T> void record(int tag, T value, BiConsumer<Encoder, T> fields) {
    int start = open(tag, 0);
    fields.accept(this, value);
    close(start);
  }

  ByteString toBytes() {
    return ByteString.copyFrom(buffer, 0, size);
  }

  ByteString toHash() {
    return Sha256.of(buffer, size);
  }

  /** Writes a field's tag, makes room for its value, and returns where that starts. */
  private int open(int tag, int valueBytes) {
    reserve(FIELD_HEAD_BYTES + valueBytes);
    buffer[size] = (byte) tag;
    size += FIELD_HEAD_BYTES;
    return size;
  }

  private void close(int start) {
    int length = size - start;
    if (length > MAX_FIELD_BYTES) {
      throw new IllegalArgumentException("a field of " + length + " bytes is too long to encode");
    }
    buffer[start - 2] = (byte) (length >>> Byte.SIZE);
    buffer[start - 1] = (byte) length;
  }

  /** Nearly all text is ASCII, which needs no array of its own. */
  private void putText(String text) {
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c >= 0x80) {
        putBytes(ByteString.copyFromUtf8(text));
        return;
      }
      buffer[size + i] = (byte) c;
    }
    size += text.length();
  }

  private void putBytes(ByteString bytes) {
    reserve(bytes.size());
    bytes.copyTo(buffer, size);
    size += bytes.size();
  }

  private void reserve(int bytes) {
    if (buffer.length - size < bytes) {
      buffer = Arrays.copyOf(buffer, 2 * (size + bytes));
    }
  }
}
