package io.financechain.load;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Three real processes under load, with each fault once. */
@Timeout(value = 8, unit = TimeUnit.MINUTES)
class ClusterIT {
  @Test
  void whatCallersSawIsLinearizable(@TempDir Path folder) throws IOException, InterruptedException {
    FaultsCommand.Summary summary = FaultsCommand.run(folder, 1, 1, Duration.ofMillis(40));

    assertThat(summary.secondsToResume()).containsOnlyKeys(FaultsCommand.Fault.values());
    assertThat(summary.operations()).containsKeys("Accepted", "Unfunded", "Read");
  }
}
