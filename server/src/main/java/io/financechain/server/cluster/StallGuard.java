package io.financechain.server.cluster;

import com.google.common.collect.Maps;
import io.financechain.server.cluster.members.Gossip;
import io.financechain.server.cluster.members.Wording;
import io.financechain.server.cluster.raft.LogWatch;
import io.financechain.server.cluster.raft.Raft;
import io.financechain.server.cluster.raft.State;
import io.financechain.server.store.v1.ReplicaReport;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.ratis.server.RaftServer;
import org.jspecify.annotations.Nullable;

/**
 * Cuts off a group's replicas whose disks hang, this node's too, as long as the others are a
 * majority. Such a node still sends heartbeats and can win votes, and it may be unable to step
 * down.
 */
final class StallGuard implements AutoCloseable {
  private final String group;
  private final State state;
  private final Replica.Parts parts;
  private final LogWatch log;

  StallGuard(String group, State state, Replica.Parts parts) {
    this.group = group;
    this.state = state;
    this.parts = parts;
    this.log =
        new LogWatch(parts.disk().timer("the log of " + Wording.describe(group)), parts.threads());
  }

  /** Returns in words that this node's disk holds up its replica, or null. */
  @Nullable String stall() {
    return Stream.of(state.stall(), log.stall(), parts.probe().problem())
        .filter(Objects::nonNull)
        .findFirst()
        .orElse(null);
  }

  /** Does a round, with this node's own report. It does not block. */
  void look(RaftServer.Division division, @Nullable ReplicaReport own) {
    log.look(division);
    Map<String, ReplicaReport> replicas = parts.gossip().replicas(group);
    if (own != null) {
      replicas.put(parts.identity().id(), own);
    }
    Set<String> sound =
        Maps.filterValues(replicas, replica -> replica.getProblem().isEmpty()).keySet();
    Set<String> stalled =
        Set.copyOf(Maps.filterValues(replicas, ReplicaReport::getStalled).keySet());
    parts
        .raft()
        .cutOff(
            division.getMemberId().getGroupId(),
            Gossip.isMajority(sound, Raft.voters(division)) ? stalled : Set.of());
  }

  @Override
  public void close() {
    log.close();
  }
}
