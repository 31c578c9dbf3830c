package io.financechain.format;

import com.google.protobuf.ByteString;
import org.bouncycastle.math.ec.rfc8032.Ed25519;

/** Checks Ed25519 keys and signatures, with Bouncy Castle, which is faster at it than JDK 17. */
public final class Ed25519Keys {
  private static final int PUBLIC_KEY_BYTES = Ed25519.PUBLIC_KEY_SIZE;

  private static final int SIGNATURE_BYTES = Ed25519.SIGNATURE_SIZE;

  private Ed25519Keys() {}

  /** Returns whether the bytes are a key that some private key has: on the curve, of full order. */
  public static boolean isPublicKey(ByteString key) {
    return key.size() == PUBLIC_KEY_BYTES && Ed25519.validatePublicKeyFull(key.toByteArray(), 0);
  }

  /** Returns whether the signature is the key's, over the message. */
  public static boolean verifies(ByteString publicKey, ByteString message, ByteString signature) {
    return publicKey.size() == PUBLIC_KEY_BYTES
        && signature.size() == SIGNATURE_BYTES
        && Ed25519.verify(
            signature.toByteArray(),
            0,
            publicKey.toByteArray(),
            0,
            message.toByteArray(),
            0,
            message.size());
  }
}
