package io.financechain.server.audit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.financechain.format.VerificationException;
import io.financechain.server.Fixtures;
import io.financechain.server.fuzz.Target;
import io.financechain.server.json.Json;
import io.financechain.v1.Block;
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
      Block last = StatementFile.verify(new ByteArrayInputStream(input), key, count -> {}).last();
      assertThat(new String(sound, UTF_8)).contains(Json.print(last));
      return true;
    } catch (VerificationException e) {
      return false;
    }
  }
}
