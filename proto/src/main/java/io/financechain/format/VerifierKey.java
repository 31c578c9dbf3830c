package io.financechain.format;

import com.google.protobuf.ByteString;
import java.util.Base64;
import java.util.HexFormat;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The public key of a server's checkpoints, written as signed notes do: name+id+key. */
public final class VerifierKey {
  static final int ID_BYTES = 4;

  private static final String SERVER_NAME = "financechain";
  private static final ByteString ED25519 = ByteString.copyFrom(new byte[] {1});
  private static final Pattern TEXT =
      Pattern.compile("([^+\\s]+)\\+[0-9a-f]{8}\\+([A-Za-z0-9+/]{44})");

  private final String name;
  private final ByteString publicKey;

  private VerifierKey(String name, ByteString publicKey) {
    this.name = name;
    this.publicKey = publicKey;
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
    Matcher parts = TEXT.matcher(text);
    if (!parts.matches()) {
      throw new IllegalArgumentException(
          "a verifier key looks like " + SERVER_NAME + "+1a2b3c4d+AbC...");
    }
    VerifierKey key =
        new VerifierKey(
            parts.group(1),
            ByteString.copyFrom(Base64.getDecoder().decode(parts.group(2))).substring(1));
    if (!key.toString().equals(text)) {
      throw new IllegalArgumentException("the verifier key is mistyped: its id does not match it");
    }
    return key;
  }

  String name() {
    return name;
  }

  ByteString publicKey() {
    return publicKey;
  }

  ByteString id() {
    return Sha256.of(ByteString.copyFromUtf8(name + "\n").concat(ED25519).concat(publicKey))
        .substring(0, ID_BYTES);
  }

  @Override
  public String toString() {
    return name
        + "+"
        + HexFormat.of().formatHex(id().toByteArray())
        + "+"
        + Base64.getEncoder().encodeToString(ED25519.concat(publicKey).toByteArray());
  }
}
