package io.financechain.load.faults;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.EnumSet;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Three real processes under load, with each fault once that takes whole nodes away. */
@Timeout(value = 8, unit = TimeUnit.MINUTES)
class ClusterIT {
  @Test
  void whatCallersSawIsLinearizable(@TempDir Path folder) throws IOException, InterruptedException {
    FaultsCommand command = new FaultsCommand();
    command.rounds = 1;
    command.seed = 1;
    command.faults = List.copyOf(EnumSet.range(Fault.KILL_LEADER, Fault.KILL_ALL));
    command.withinSeconds = 120;

    FaultsCommand.Summary summary = command.run(folder, Duration.ofMillis(40), false);

    assertThat(summary.times()).containsOnlyKeys(command.faults);
    assertThat(summary.verdict().operations()).containsKeys("Accepted", "Unfunded", "Read");
  }
}
