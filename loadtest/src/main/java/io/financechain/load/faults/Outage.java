package io.financechain.load.faults;

import io.financechain.v1.ClusterStatus;
import java.io.IOException;
import java.util.List;

/**
 * A fault while it lasts.
 *
 * @param description whom it struck, and how
 * @param sound the nodes that must take writes and tell the truth
 * @param sign what their status must come to show
 */
record Outage(String description, List<String> sound, Sign sign, Repair repair) {
  /** How a fault shows in the status of a sound node. */
  sealed interface Sign {
    /** A node is away, and stays away whatever the others do. */
    record Down() implements Sign {}

    /** A node half works, and so can pass for healthy again after an election. */
    record Impaired() implements Sign {}

    /** The same, and its problem names the disk. */
    record HungDisk(String node) implements Sign {}

    /** The nodes get over it by themselves. */
    record Recovered() implements Sign {}

    default boolean isIn(ClusterStatus status) {
      if (this instanceof Recovered) {
        return status.getHealthy();
      }
      return !status.getHealthy()
          && status.getNodesCount() > 0
          && (!(this instanceof HungDisk hung)
              || status.getNodesList().stream()
                  .anyMatch(
                      node ->
                          node.getName().equals(hung.node())
                              && node.getProblem().contains("disk")));
    }
  }

  /** Lifts a fault. */
  interface Repair {
    void run() throws IOException, InterruptedException;
  }
}
