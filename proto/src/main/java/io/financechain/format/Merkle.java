package io.financechain.format;

import com.google.protobuf.ByteString;

/** The hashes of an RFC 6962 Merkle tree. */
public final class Merkle {
  /** The root of a tree with no leaves. */
  public static final ByteString EMPTY_ROOT = Sha256.of(ByteString.EMPTY);

  private static final byte LEAF = 0;
  private static final byte NODE = 1;

  private Merkle() {}

  /** Returns the hash of a leaf's data. */
  public static ByteString leafHash(ByteString leaf) {
    return hash(LEAF, leaf, ByteString.EMPTY);
  }

  /** Returns the hash of the node above two others. */
  public static ByteString nodeHash(ByteString left, ByteString right) {
    return hash(NODE, left, right);
  }

  /** Returns how many leaves lie to the left of the root of a tree of two or more. */
  public static long leftSize(long size) {
    return Long.highestOneBit(size - 1);
  }

  private static ByteString hash(byte kind, ByteString first, ByteString second) {
    byte[] bytes = new byte[1 + first.size() + second.size()];
    bytes[0] = kind;
    first.copyTo(bytes, 1);
    second.copyTo(bytes, 1 + first.size());
    return Sha256.of(bytes, bytes.length);
  }
}
