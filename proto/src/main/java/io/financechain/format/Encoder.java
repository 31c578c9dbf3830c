package io.financechain.format;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import com.google.protobuf.ByteString;
import java.nio.ByteBuffer;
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

  private ByteBuffer buffer = ByteBuffer.allocate(1024);

  private Encoder() {}

  static Encoder begin(String prefix) {
    Encoder encoder = REUSED.get();
    encoder.buffer.clear().put(prefix.getBytes(US_ASCII));
    return encoder;
  }

  void number(int tag, long value) {
    if (value != 0) {
      field(tag, Long.BYTES).putLong(value);
    }
  }

  void text(int tag, String value) {
    if (!value.isEmpty()) {
      byte[] bytes = value.getBytes(UTF_8);
      field(tag, bytes.length).put(bytes);
    }
  }

  void bytes(int tag, ByteString value) {
    if (!value.isEmpty()) {
      value.copyTo(field(tag, value.size()));
    }
  }

  /** Writes a field whose value is itself fields. It is written even if they are all empty. */
  <T> void record(int tag, T value, BiConsumer<Encoder, T> fields) {
    int start = field(tag, 0).position();
    fields.accept(this, value);
    buffer.putShort(start - Short.BYTES, length(buffer.position() - start));
  }

  ByteString toBytes() {
    return ByteString.copyFrom(buffer.array(), 0, buffer.position());
  }

  ByteString toHash() {
    return Sha256.of(buffer.array(), buffer.position());
  }

  @CanIgnoreReturnValue
  private ByteBuffer field(int tag, int valueBytes) {
    short length = length(valueBytes);
    int needed = FIELD_HEAD_BYTES + valueBytes;
    if (buffer.remaining() < needed) {
      buffer = ByteBuffer.allocate(2 * (buffer.capacity() + needed)).put(buffer.flip());
    }
    return buffer.put((byte) tag).putShort(length);
  }

  private static short length(int bytes) {
    if (bytes > MAX_FIELD_BYTES) {
      throw new IllegalArgumentException("a field of " + bytes + " bytes is too long to encode");
    }
    return (short) bytes;
  }
}
