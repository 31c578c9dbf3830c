package io.financechain.load.faults;

import static com.google.common.base.Preconditions.checkState;

import io.financechain.load.faults.Outage.Sign;
import io.financechain.load.servers.Nodes;
import io.financechain.v1.ClusterStatus;
import io.financechain.v1.ReplicaStatus;
import java.time.Duration;

/**
 * Holds the status of the sound nodes to the truth while a fault lasts.
 *
 * @param limit how long a status may be out of date
 */
record StatusCheck(Nodes nodes, Outage outage, Probes probes, Duration limit) {
  /** An election makes any cluster unhealthy for a moment, so a sign has to outlast one. */
  private static final Duration STEADY = Duration.ofSeconds(4);

  private static final int LIMITS_TO_RECOVER = 4;

  /**
   * Returns once all of them show the fault's sign, and it has lasted for the least time.
   *
   * @return the time from which they showed it without a break
   */
  long await(Duration least) throws InterruptedException {
    Sign sign = outage.sign();
    boolean recovers = sign instanceof Sign.Recovered;
    long steady = recovers || sign instanceof Sign.Down ? 0 : STEADY.toNanos();
    long allowed = limit.toNanos() * (recovers ? LIMITS_TO_RECOVER : 1);
    long start = System.nanoTime();
    long since = start;
    while (true) {
      probes.check();
      boolean shown = true;
      for (String node : outage.sound()) {
        long asked = System.nanoTime();
        ClusterStatus status = nodes.status(node);
        checkState(
            !status.getHealthy()
                || leastSequence(status) >= probes.acknowledgedBy(asked - limit.toNanos()),
            "%s says healthy, while a replica lacks what was acknowledged %s s before:\n%s",
            node,
            limit.toSeconds(),
            status);
        if (!sign.isIn(status) || (recovers && !hasCaughtUp(status))) {
          checkState(
              asked - start < allowed,
              "the status of %s does not show %s after %s s:\n%s",
              node,
              sign,
              Duration.ofNanos(asked - start).toSeconds(),
              status);
          shown = false;
          since = System.nanoTime();
        }
      }
      long now = System.nanoTime();
      if (shown && now - since >= steady && now - start >= least.toNanos()) {
        return since;
      }
      Thread.sleep(100);
    }
  }

  private boolean hasCaughtUp(ClusterStatus status) {
    Long first = probes.firstAcknowledged();
    return first != null && leastSequence(status) >= first;
  }

  private static long leastSequence(ClusterStatus status) {
    return status.getLedgers(0).getReplicasList().stream()
        .mapToLong(ReplicaStatus::getSequence)
        .min()
        .orElseThrow();
  }
}
