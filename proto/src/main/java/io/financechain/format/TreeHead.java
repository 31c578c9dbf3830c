package io.financechain.format;

import com.google.protobuf.ByteString;
import io.financechain.v1.Checkpoint;
import java.util.Base64;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What a checkpoint says: that a ledger's first {@code size} transactions have this Merkle root. It
 * travels as a C2SP signed note in the tlog-checkpoint format.
 */
public record TreeHead(String ledgerId, long size, ByteString rootHash) {
  private static final String ORIGIN = "financechain/";
  private static final String SIGNATURE_MARK = "— ";
  private static final int MAX_NOTE_CHARACTERS = 64 * 1024;
  private static final Pattern TEXT =
      Pattern.compile(
          ORIGIN + "([^\\s]+)\n(0|[1-9][0-9]{0,17})\n([A-Za-z0-9+/]{43}=)\n.*", Pattern.DOTALL);
  private static final Pattern SIGNATURE =
      Pattern.compile(SIGNATURE_MARK + "([^+\\s]+) ([A-Za-z0-9+/]{6,}={0,2})");

  /** Returns this as a signed checkpoint. */
  public Checkpoint sign(SigningKey key) {
    VerifierKey verifier = VerifierKey.of(key);
    String text = ORIGIN + ledgerId + "\n" + size + "\n" + base64(rootHash) + "\n";
    String signature = base64(verifier.id().concat(key.sign(ByteString.copyFromUtf8(text))));
    return Checkpoint.newBuilder()
        .setNote(text + "\n" + SIGNATURE_MARK + verifier.name() + " " + signature + "\n")
        .setSize(size)
        .setRootHash(rootHash)
        .setVerifierKey(verifier.toString())
        .build();
  }

  /**
   * Returns what a note says, if the key has signed it. Others' signatures, as a witness adds, are
   * ignored.
   */
  public static TreeHead open(String note, VerifierKey key) throws VerificationException {
    TreeHead head = unverified(note);
    int split = note.lastIndexOf("\n\n");
    ByteString text = ByteString.copyFromUtf8(note.substring(0, split + 1));
    boolean signed = false;
    for (String line : note.substring(split + 2).lines().toList()) {
      Matcher parts = SIGNATURE.matcher(line);
      if (!parts.matches()) {
        throw malformed();
      }
      ByteString signature = decode(parts.group(2));
      if (parts.group(1).equals(key.name()) && signature.startsWith(key.id())) {
        if (!Ed25519Keys.verifies(
            key.publicKey(), text, signature.substring(VerifierKey.ID_BYTES))) {
          throw new VerificationException("the checkpoint's signature does not match its text");
        }
        signed = true;
      }
    }
    if (!signed) {
      throw new VerificationException("the checkpoint is not signed by the key " + key);
    }
    return head;
  }

  /**
   * Returns what a note says, whoever signed it. That is of use only for a note that you kept
   * yourself.
   */
  public static TreeHead unverified(String note) throws VerificationException {
    int split = note.lastIndexOf("\n\n");
    Matcher text = TEXT.matcher(note.substring(0, split + 1));
    if (note.length() > MAX_NOTE_CHARACTERS || !note.endsWith("\n") || !text.matches()) {
      throw malformed();
    }
    return new TreeHead(text.group(1), Long.parseLong(text.group(2)), decode(text.group(3)));
  }

  private static ByteString decode(String text) throws VerificationException {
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

  private static String base64(ByteString bytes) {
    return Base64.getEncoder().encodeToString(bytes.toByteArray());
  }

  private static VerificationException malformed() {
    return new VerificationException(
        "the checkpoint is not a signed note of a FinanceChain ledger");
  }
}
