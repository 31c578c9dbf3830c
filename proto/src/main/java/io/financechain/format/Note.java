package io.financechain.format;

import com.google.protobuf.ByteString;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A C2SP signed note: some text, an empty line, and a line for each signature. */
record Note(String text, String signatures) {
  private static final String MARK = "— ";
  private static final int MAX_CHARACTERS = 64 * 1024;
  private static final Pattern LINE =
      Pattern.compile(MARK + "([^+\\s]+) ([A-Za-z0-9+/]{6,}={0,2})");

  static Note parse(String note) throws VerificationException {
    int split = note.lastIndexOf("\n\n");
    if (split < 0 || note.length() > MAX_CHARACTERS || !note.endsWith("\n")) {
      throw malformed();
    }
    return new Note(note.substring(0, split + 1), note.substring(split + 2));
  }

  static String line(NamedKey key, ByteString signature) {
    return MARK + key.name() + " " + base64(key.id().concat(signature)) + "\n";
  }

  /** Returns the signatures that claim to be a key's, each without the key's id. */
  List<ByteString> signaturesOf(NamedKey key) throws VerificationException {
    List<ByteString> found = new ArrayList<>();
    for (String line : signatures.lines().toList()) {
      Matcher parts = LINE.matcher(line);
      if (!parts.matches()) {
        throw malformed();
      }
      ByteString signature = decode(parts.group(2));
      if (parts.group(1).equals(key.name()) && signature.startsWith(key.id())) {
        found.add(signature.substring(NamedKey.ID_BYTES));
      }
    }
    return found;
  }

  /** Returns whether a log's key has signed it, or throws if a signature in its name is false. */
  boolean isSignedBy(NamedKey key) throws VerificationException {
    List<ByteString> claimed = signaturesOf(key);
    for (ByteString signature : claimed) {
      if (!Ed25519Keys.verifies(key.publicKey(), ByteString.copyFromUtf8(text), signature)) {
        throw new VerificationException("the checkpoint's signature does not match its text");
      }
    }
    return !claimed.isEmpty();
  }

  static ByteString decode(String text) throws VerificationException {
    ByteString bytes;
    try {
      bytes = ByteString.copyFrom(Base64.getDecoder().decode(text));
    } catch (IllegalArgumentException e) {
      throw malformed();
    }
    if (!base64(bytes).equals(text)) {
      throw malformed();
    }
    return bytes;
  }

  static String base64(ByteString bytes) {
    return Base64.getEncoder().encodeToString(bytes.toByteArray());
  }

  static VerificationException malformed() {
    return new VerificationException(
        "the checkpoint is not a signed note of a FinanceChain ledger");
  }
}
