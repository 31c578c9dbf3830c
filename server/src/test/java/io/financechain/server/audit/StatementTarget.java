package io.financechain.server.audit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.financechain.client.StatementSummary;
import io.financechain.client.Verifier;
import io.financechain.format.VerificationException;
import io.financechain.server.Fixtures;
import io.financechain.server.fuzz.Target;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.List;

/** A statement passes only with blocks that the account has. */
public final class StatementTarget implements Target {
  private final byte[] sound = Fixtures.bytes("statement.jsonl");
  private final String key = Fixtures.checkpoint().getVerifierKey();

  @Override
  public List<byte[]> seeds() {
    return List.of(sound);
  }

  @Override
  public boolean takes(byte[] input) throws IOException {
    try {
      StatementSummary shown =
          StatementFile.verify(new ByteArrayInputStream(input), new Verifier(key), count -> {});
      assertThat(new String(sound, UTF_8))
          .containsPattern(
              "\\{\"block\":\\{\"height\":\"%s\"[^{]*\"balance\":\"%s\""
                  .formatted(shown.lastHeight(), shown.closingBalance()));
      return true;
    } catch (VerificationException e) {
      return false;
    }
  }
}
