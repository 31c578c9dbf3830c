package io.financechain.server.wire;

import com.google.protobuf.WireFormat;

/** The tags with which protobuf begins a field. */
public final class Tags {
  private static final int TYPE_BITS = 3;

  private Tags() {}

  /** Returns that of a number. */
  public static int varint(int field) {
    return field << TYPE_BITS | WireFormat.WIRETYPE_VARINT;
  }

  /** Returns that of a text, of bytes or of a message. */
  public static int delimited(int field) {
    return field << TYPE_BITS | WireFormat.WIRETYPE_LENGTH_DELIMITED;
  }

  /** Returns the field of a {@link #delimited} tag, or 0 for a tag of another kind. */
  public static int delimitedField(int tag) {
    return WireFormat.getTagWireType(tag) == WireFormat.WIRETYPE_LENGTH_DELIMITED
        ? WireFormat.getTagFieldNumber(tag)
        : 0;
  }
}
