package io.financechain.load.scenarios;

import io.financechain.load.drivers.Caller;
import io.financechain.load.drivers.Driver;
import io.financechain.load.drivers.Shape;
import io.financechain.load.servers.ServerProcess;
import io.financechain.load.servers.Usage;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;

/** Untimed load, until the servers' compilers have gone quiet. */
final class WarmUp {
  private static final int QUIET_SECONDS = 3;
  private static final long QUIET_MILLIS_A_SECOND = 60;
  private static final double BRIEF_SECONDS = 1;

  private WarmUp() {}

  /** It lasts the shape's whole warm-up if a flag set that, or if there is no server to watch. */
  static void run(
      Shape shape, List<Caller> callers, List<ServerProcess> servers, RunOptions options)
      throws IOException {
    boolean mayEndEarly = options.warmup == null && !servers.isEmpty();
    Deque<Long> compiled = new ArrayDeque<>();
    Driver.warmUp(
        shape,
        callers,
        shape.length().warmupSeconds(),
        () -> {
          // It is read in any case, so that the first reading's own cost is not in a run.
          long millis = Usage.of(servers).compilerMillis();
          compiled.add(millis);
          return mayEndEarly
              && compiled.size() > QUIET_SECONDS
              && millis - compiled.remove()
                  < QUIET_SECONDS * QUIET_MILLIS_A_SECOND * servers.size();
        });
  }

  /** Makes the connections, and fills the caches of a ledger that was reset. */
  static void briefly(Shape shape, List<Caller> callers) throws IOException {
    Driver.warmUp(
        shape, callers, Math.min(shape.length().warmupSeconds(), BRIEF_SECONDS), () -> false);
  }
}
