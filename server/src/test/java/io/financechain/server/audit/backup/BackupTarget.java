package io.financechain.server.audit.backup;

import static org.assertj.core.api.Assertions.assertThat;

import io.financechain.format.VerificationException;
import io.financechain.server.Fixtures;
import io.financechain.server.fuzz.Target;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;

/** A backup is read to its end only if it is as it was written. */
public final class BackupTarget implements Target {
  private final byte[] sound = Fixtures.bytes("ledger.backup");

  @Override
  public List<byte[]> seeds() {
    return List.of(sound);
  }

  @Override
  public boolean takes(byte[] input) throws IOException {
    try {
      BackupReader reader = new BackupReader(new ByteArrayInputStream(input));
      int records = 0;
      while (reader.next() != null) {
        records++;
      }
      assertThat(records == 0 || Arrays.equals(input, sound)).isTrue();
      return true;
    } catch (VerificationException e) {
      return false;
    }
  }
}
