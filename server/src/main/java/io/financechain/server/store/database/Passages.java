package io.financechain.server.store.database;

import java.nio.ByteBuffer;

/** RocksJava takes a part of an array only by way of memory outside the heap, and this is that. */
final class Passages {
  static final ThreadLocal<ByteBuffer> KEYS = ofBytes(1024);
  static final ThreadLocal<ByteBuffer> VALUES = ofBytes(64 * 1024);

  private Passages() {}

  private static ThreadLocal<ByteBuffer> ofBytes(int capacity) {
    return ThreadLocal.withInitial(() -> ByteBuffer.allocateDirect(capacity));
  }
}
