package io.financechain.format;

import com.google.protobuf.ByteString;
import java.nio.ByteBuffer;
import java.util.Optional;

/**
 * A witness of a {@link WitnessPolicy}. It cosigns as C2SP's tlog-cosignature says, with Ed25519.
 */
public final class Witness {
  private final String name;
  private final NamedKey key;
  private final String url;

  Witness(String name, NamedKey key, String url) {
    this.name = name;
    this.key = key;
    this.url = url;
  }

  /** Returns what the policy calls it. */
  public String name() {
    return name;
  }

  /** Returns where it takes checkpoints, if the policy says. */
  public Optional<String> url() {
    return url.isEmpty() ? Optional.empty() : Optional.of(url);
  }

  /**
   * Returns its line among a note's signatures, with the line end; or nothing if it has none.
   *
   * @throws VerificationException if the note is malformed, or a cosignature in its name is false
   */
  public Optional<String> cosignatureOf(String note) throws VerificationException {
    Note parsed = Note.parse(note);
    String line = null;
    for (ByteString stamped : parsed.signaturesOf(key)) {
      if (!verifies(parsed.text(), stamped)) {
        throw new VerificationException(
            "the cosignature of witness " + name + " does not match the checkpoint");
      }
      line = Note.line(key, stamped);
    }
    return Optional.ofNullable(line);
  }

  private boolean verifies(String text, ByteString stamped) {
    long seconds =
        stamped.size() < Long.BYTES ? -1 : ByteBuffer.wrap(stamped.toByteArray()).getLong();
    return seconds >= 0
        && Ed25519Keys.verifies(
            key.publicKey(),
            ByteString.copyFromUtf8("cosignature/v1\ntime " + seconds + "\n" + text),
            stamped.substring(Long.BYTES));
  }
}
