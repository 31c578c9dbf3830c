package io.financechain.server.audit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.financechain.format.SigningKey;
import io.financechain.format.TreeHead;
import io.financechain.format.VerificationException;
import io.financechain.format.VerifierKey;
import io.financechain.server.Fixtures;
import io.financechain.server.fuzz.Target;
import io.financechain.v1.Checkpoint;
import java.util.List;

/** No other note than the signed one is taken, and a bad note or key gets its own exception. */
public final class CheckpointTarget implements Target {
  private final Checkpoint signed = Fixtures.checkpoint();
  private final VerifierKey key = VerifierKey.parse(signed.getVerifierKey());

  @Override
  public List<byte[]> seeds() {
    return Target.texts(
        signed.getNote(),
        signed.getVerifierKey(),
        SigningKey.fromSeed(signed.getRootHash()).toPem());
  }

  @Override
  public boolean takes(byte[] input) {
    String text = new String(input, UTF_8);
    try {
      if (text.startsWith("-")) {
        SigningKey.fromPem(text);
        return true;
      }
      if (text.startsWith("financechain+")) {
        VerifierKey.parse(text);
        return true;
      }
    } catch (IllegalArgumentException e) {
      return false;
    }
    try {
      TreeHead.unverified(text);
      assertThat(TreeHead.open(text, key)).isEqualTo(TreeHead.unverified(signed.getNote()));
      return true;
    } catch (VerificationException e) {
      return false;
    }
  }
}
