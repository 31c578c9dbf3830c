package io.financechain.format;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnsafeByteOperations;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;

/** SHA-256, with one reused digest for each thread. */
public final class Sha256 {
  /** The length of a hash. */
  public static final int BYTES = 32;

  private static final ThreadLocal<MessageDigest> REUSED =
      ThreadLocal.withInitial(Sha256::newDigest);

  private Sha256() {}

  /** Returns the hash of the bytes. */
  public static ByteString of(ByteString bytes) {
    return of(bytes.toByteArray(), bytes.size());
  }

  static ByteString of(byte[] bytes, int length) {
    MessageDigest digest = REUSED.get();
    digest.update(bytes, 0, length);
    return UnsafeByteOperations.unsafeWrap(digest.digest());
  }

  private static MessageDigest newDigest() {
    try {
      return MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every Java platform has SHA-256", e);
    }
  }
}
