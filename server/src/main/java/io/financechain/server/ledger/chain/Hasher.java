package io.financechain.server.ledger.chain;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.financechain.format.Sha256;
import java.security.DigestException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;

/** SHA-256 from one buffer to another, with no garbage. */
public final class Hasher {
  private final MessageDigest digest;

  public Hasher() {
    try {
      digest = MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every Java platform has SHA-256", e);
    }
  }

  /** Puts the hash of some bytes, and returns where it starts. */
  @CanIgnoreReturnValue
  public int hash(byte[] bytes, int from, int length, Buffer out) {
    digest.update(bytes, from, length);
    int start = out.skip(Sha256.BYTES);
    try {
      digest.digest(out.array(), start, Sha256.BYTES);
    } catch (DigestException e) {
      throw new IllegalStateException("a hash did not fit its 32 bytes", e);
    }
    return start;
  }
}
