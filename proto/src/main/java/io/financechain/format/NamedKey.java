package io.financechain.format;

import com.google.protobuf.ByteString;
import java.util.Base64;
import java.util.HexFormat;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A public key as signed notes write one: name+id+key.
 *
 * @param type says what its signatures are over
 */
record NamedKey(String name, int type, ByteString publicKey) {
  static final int ID_BYTES = 4;
  static final int ED25519 = 1;
  static final int ED25519_COSIGNATURE = 4;

  private static final Pattern TEXT =
      Pattern.compile("([^+\\s]+)\\+[0-9a-f]{8}\\+([A-Za-z0-9+/]{44})");

  /** Returns null for text of another shape. It leaves the id to be compared by the caller. */
  static @Nullable NamedKey read(String text) {
    Matcher parts = TEXT.matcher(text);
    if (!parts.matches()) {
      return null;
    }
    ByteString typed = ByteString.copyFrom(Base64.getDecoder().decode(parts.group(2)));
    return new NamedKey(parts.group(1), typed.byteAt(0), typed.substring(1));
  }

  ByteString id() {
    return Sha256.of(ByteString.copyFromUtf8(name + "\n").concat(typed())).substring(0, ID_BYTES);
  }

  @Override
  public String toString() {
    return name + "+" + HexFormat.of().formatHex(id().toByteArray()) + "+" + Note.base64(typed());
  }

  private ByteString typed() {
    return ByteString.copyFrom(new byte[] {(byte) type}).concat(publicKey);
  }
}
