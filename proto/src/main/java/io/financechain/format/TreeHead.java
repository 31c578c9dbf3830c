package io.financechain.format;

import com.google.protobuf.ByteString;
import io.financechain.v1.Checkpoint;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What a checkpoint says: that a ledger's first {@code size} transactions have this Merkle root. It
 * travels as a C2SP signed note in the tlog-checkpoint format.
 */
public record TreeHead(String ledgerId, long size, ByteString rootHash) {
  private static final String ORIGIN = "financechain/";
  private static final Pattern TEXT =
      Pattern.compile(
          ORIGIN + "([^\\s]+)\n(0|[1-9][0-9]{0,17})\n([A-Za-z0-9+/]{43}=)\n.*", Pattern.DOTALL);

  /** Returns this as a signed checkpoint. */
  public Checkpoint sign(SigningKey key) {
    return sign(key, List.of(VerifierKey.of(key)));
  }

  private Checkpoint sign(SigningKey key, List<VerifierKey> names) {
    String text = origin(ledgerId) + "\n" + size + "\n" + Note.base64(rootHash) + "\n";
    ByteString signature = key.sign(ByteString.copyFromUtf8(text));
    StringBuilder note = new StringBuilder(text).append('\n');
    names.forEach(name -> note.append(Note.line(name.key, signature)));
    return Checkpoint.newBuilder()
        .setNote(note.toString())
        .setSize(size)
        .setRootHash(rootHash)
        .setVerifierKey(names.get(0).toString())
        .build();
  }

  /** As {@link #sign}, with a second line that has the signature under the origin's name. */
  public Checkpoint signForWitnesses(SigningKey key) {
    VerifierKey verifier = VerifierKey.of(key);
    return sign(key, List.of(verifier, verifier.forOrigin(ledgerId)));
  }

  /**
   * Returns what a note says, if the key has signed it. Others' signatures, as a witness adds, are
   * ignored.
   */
  public static TreeHead open(String note, VerifierKey key) throws VerificationException {
    TreeHead head = unverified(note);
    if (!Note.parse(note).isSignedBy(key.key)) {
      throw new VerificationException("the checkpoint is not signed by the key " + key);
    }
    return head;
  }

  /**
   * Returns what a note says, whoever signed it. That is of use only for a note that you kept
   * yourself.
   */
  public static TreeHead unverified(String note) throws VerificationException {
    Matcher text = TEXT.matcher(Note.parse(note).text());
    if (!text.matches()) {
      throw Note.malformed();
    }
    return new TreeHead(text.group(1), Long.parseLong(text.group(2)), Note.decode(text.group(3)));
  }

  static String origin(String ledgerId) {
    return ORIGIN + ledgerId;
  }
}
