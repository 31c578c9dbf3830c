package io.financechain.server.cluster;

import io.financechain.server.cluster.members.Gossip;
import io.financechain.server.cluster.raft.Raft;
import io.financechain.server.store.v1.NodeReport;
import java.util.Map;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Looks for what fails without an error: a disk that hangs, a silent connection, a replica that is
 * stuck. It does a round at a time, and a round waits for no disk, no peer and no lock of Ratis.
 */
final class FaultDetector {
  private static final Logger LOG = LoggerFactory.getLogger(FaultDetector.class);

  private final Replica.Parts parts;
  private final Replicas replicas;
  private final Supplier<NodeReport> own;

  private String lastFailure = "";

  FaultDetector(Replica.Parts parts, Replicas replicas, Supplier<NodeReport> own) {
    this.parts = parts;
    this.replicas = replicas;
    this.own = own;
  }

  void round() {
    try {
      Gossip gossip = parts.gossip();
      gossip.poll();
      gossip.forEach(
          (link, report) ->
              parts
                  .raft()
                  .keepAlive(Raft.peer(report.getIdentity().getNode().getId(), link.address)));
      replicas.watch();
      Map<String, NodeReport> reports = gossip.reports();
      reports.put(parts.identity().id(), own.get());
      parts.laggards().observe(reports);
    } catch (RuntimeException | Error e) {
      if (!lastFailure.equals(e.toString())) {
        LOG.error("The search for faults failed", e);
      }
      lastFailure = e.toString();
    }
  }
}
