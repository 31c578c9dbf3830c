package io.financechain.server.cluster.members;

import io.financechain.server.store.v1.NodeReport;
import io.financechain.server.store.v1.ReplicaReport;
import java.util.HashMap;
import java.util.Map;

/**
 * Finds the replicas that are behind another and make no progress, whatever the cause. One thread
 * shows it the reports; any may ask.
 */
public final class Laggards {
  /** Longer than an election, during which no replica moves. */
  static final int ROUNDS_WITHOUT_PROGRESS = 15;

  private volatile Map<Member, Standstill> behind = Map.of();

  private record Member(String id, String group) {}

  private record Standstill(long index, long sequence, int rounds) {}

  /** Takes a round's reports by their nodes' ids, with this node's own. */
  public void observe(Map<String, NodeReport> reports) {
    Map<String, Long> furthest = new HashMap<>();
    for (NodeReport report : reports.values()) {
      report
          .getReplicasMap()
          .forEach((group, replica) -> furthest.merge(group, replica.getIndex(), Math::max));
    }
    Map<Member, Standstill> next = new HashMap<>();
    reports.forEach(
        (id, report) ->
            report
                .getReplicasMap()
                .forEach(
                    (group, replica) -> {
                      if (replica.getIndex() < furthest.getOrDefault(group, 0L)) {
                        Member member = new Member(id, group);
                        next.put(member, standstill(member, replica));
                      }
                    }));
    behind = next;
  }

  public boolean isStuck(String id, String group) {
    Standstill standstill = behind.get(new Member(id, group));
    return standstill != null && standstill.rounds() >= ROUNDS_WITHOUT_PROGRESS;
  }

  /** A copy moves the sequence, and not the index. */
  private Standstill standstill(Member member, ReplicaReport now) {
    Standstill before = behind.get(member);
    int rounds =
        before != null && before.index() == now.getIndex() && before.sequence() == now.getSequence()
            ? before.rounds() + 1
            : 0;
    return new Standstill(now.getIndex(), now.getSequence(), rounds);
  }
}
