package io.financechain.format;

import com.google.protobuf.ByteString;

/** The public key of a server's checkpoints, written as signed notes do: name+id+key. */
public final class VerifierKey {
  private static final String SERVER_NAME = "financechain";

  final NamedKey key;

  private VerifierKey(String name, ByteString publicKey) {
    this.key = new NamedKey(name, NamedKey.ED25519, publicKey);
  }

  /** Returns the key that checks what a server signs with this one. */
  public static VerifierKey of(SigningKey key) {
    return new VerifierKey(SERVER_NAME, key.publicKey());
  }

  /**
   * Reads a key as {@link #toString} writes it.
   *
   * @throws IllegalArgumentException if the text is no such key
   */
  public static VerifierKey parse(String text) {
    NamedKey read = NamedKey.read(text);
    if (read == null) {
      throw new IllegalArgumentException(
          "a verifier key looks like " + SERVER_NAME + "+1a2b3c4d+AbC...");
    }
    VerifierKey key = new VerifierKey(read.name(), read.publicKey());
    if (!key.toString().equals(text)) {
      throw new IllegalArgumentException("the verifier key is mistyped: its id does not match it");
    }
    return key;
  }

  /** Returns this key named after a ledger's origin, as witnesses and their policies take it. */
  public VerifierKey forOrigin(String ledgerId) {
    return new VerifierKey(TreeHead.origin(ledgerId), key.publicKey());
  }

  @Override
  public String toString() {
    return key.toString();
  }
}
