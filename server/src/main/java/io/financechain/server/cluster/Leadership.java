package io.financechain.server.cluster;

import static java.util.concurrent.CompletableFuture.completedFuture;

import com.google.common.base.Functions;
import com.google.common.collect.Maps;
import com.google.common.collect.Ordering;
import com.google.common.collect.Sets;
import io.financechain.server.cluster.members.Gossip;
import io.financechain.server.cluster.members.GroupPlan;
import io.financechain.server.cluster.members.Wording;
import io.financechain.server.cluster.raft.Machine;
import io.financechain.server.cluster.raft.Raft;
import io.financechain.server.cluster.raft.State;
import io.financechain.server.cluster.raft.Term;
import io.financechain.server.refusal.RefusalException;
import io.financechain.server.store.v1.EntryRecord;
import io.financechain.server.store.v1.ReplicaReport;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.apache.ratis.protocol.RaftGroupId;
import org.apache.ratis.server.DivisionInfo;
import org.apache.ratis.server.RaftServer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What a replica does when it leads its group. Only the replica's thread uses it. */
final class Leadership {
  private static final Logger LOG = LoggerFactory.getLogger(Leadership.class);

  /** A successor that is no more entries behind takes over at once. */
  private static final long CLOSE_ENOUGH = 256;

  private static final Duration BETWEEN_HANDOVERS = Duration.ofSeconds(5);

  /** Until then, the leader that has just handed over may not be known to be stopping. */
  private static final Duration UNTIL_REPORTS_ARE_FRESH = Duration.ofMillis(500);

  /** Nodes notice another's death at different times, which must not look like a broken link. */
  private static final Duration UNTIL_A_LINK_COUNTS_AS_BROKEN = Duration.ofSeconds(3);

  private final String group;
  private final RaftGroupId id;
  private final State state;
  private final Replica.Parts parts;

  private @Nullable Term term;
  private CompletableFuture<?> reconfiguring = completedFuture(null);
  private long nextHandoverNanos = System.nanoTime();
  private long lastBestLinkedNanos = System.nanoTime();
  private volatile long servingTerm;

  Leadership(String group, State state, Replica.Parts parts) {
    this.group = group;
    this.id = parts.identity().groupId(group);
    this.state = state;
    this.parts = parts;
  }

  /** Returns the term in which it takes calls, or 0. Any thread may ask. */
  long servingTerm() {
    return state.isLeading() ? servingTerm : 0;
  }

  void step(RaftServer.Division division, Machine machine) throws IOException {
    DivisionInfo info = division.getInfo();
    if (term != null
        && (term.isOver()
            || !info.isLeader()
            || info.getCurrentTerm() != term.number
            || (servingTerm != 0 && !state.isLeading()))) {
      resign();
    }
    if (!info.isLeaderReady()) {
      return;
    }
    Term leading = term != null ? term : begin(info.getCurrentTerm());
    if (leading.isOver()) {
      return;
    }
    GroupPlan plan = parts.gossip().plan(group);
    if (servingTerm == 0 && machine.voters().size() >= plan.leastVoters()) {
      state.lead(leading);
      servingTerm = leading.number;
      LOG.info("Leading {} in term {}", Wording.describe(group), leading.number);
    }
    yieldToBetterLinks(plan, machine);
    if (term != null && reconfiguring.isDone() && parts.gossip().hasLatestCatalogue()) {
      approach(plan, division, machine);
    }
  }

  /** Finishes the calls in flight, or fails them if it no longer leads. */
  void resign() {
    servingTerm = 0;
    state.resign();
    if (term != null) {
      term.end();
      term = null;
    }
  }

  /** Lets another replica take over without an election's wait, if one can. */
  void leave(Machine machine) throws IOException {
    if (term != null) {
      handOver(machine.voters(), machine);
    }
    resign();
  }

  /** The empty entry settles what an earlier engine left in doubt, and gives copies a position. */
  private Term begin(long number) {
    Term begun = new Term(number, pending -> parts.raft().submit(id, pending), parts.threads());
    term = begun;
    lastBestLinkedNanos = System.nanoTime();
    nextHandoverNanos =
        Math.max(nextHandoverNanos - System.nanoTime(), UNTIL_REPORTS_ARE_FRESH.toNanos())
            + System.nanoTime();
    try {
      begun.commit(EntryRecord.newBuilder(), null);
    } catch (RefusalException e) {
      LOG.debug("Lost the lead of {} before it began", group);
    }
    return begun;
  }

  /**
   * Raft needs links only from the leader to a majority. But a node that cannot reach the leader
   * cannot forward calls, and one that the leader cannot reach falls behind.
   */
  private void yieldToBetterLinks(GroupPlan plan, Machine machine) throws IOException {
    List<String> better =
        plan.voters().keySet().stream()
            .filter(voter -> parts.gossip().moreBrokenLinks(voter) < 0)
            .toList();
    if (better.isEmpty()) {
      lastBestLinkedNanos = System.nanoTime();
    } else if (System.nanoTime() - lastBestLinkedNanos > UNTIL_A_LINK_COUNTS_AS_BROKEN.toNanos()
        && System.nanoTime() - nextHandoverNanos >= 0) {
      handOver(better, machine);
    }
  }

  /** Takes one step towards the voters and the leader that the catalogue wants. */
  private void approach(GroupPlan plan, RaftServer.Division division, Machine machine)
      throws IOException {
    String self = parts.identity().id();
    Set<String> voters = Raft.voters(division);
    Set<String> running =
        Set.copyOf(
            Sets.filter(parts.gossip().up(), node -> parts.gossip().replica(node, group) != null));
    Set<String> goal = plan.nextVoters(voters, self, running);
    if (!goal.equals(voters) && Gossip.isMajority(Sets.union(running, Set.of(self)), goal)) {
      reconfiguring =
          parts
              .raft()
              .reconfigure(
                  id,
                  goal.stream()
                      .map(voter -> Raft.peer(voter, parts.gossip().addressOf(voter)))
                      .toList());
    } else if (System.nanoTime() - nextHandoverNanos >= 0) {
      handOver(
          plan.voters().containsKey(self)
              ? plan.leader().filter(chosen -> parts.gossip().moreBrokenLinks(chosen) <= 0).stream()
                  .toList()
              : Stream.concat(plan.leader().stream(), plan.voters().keySet().stream())
                  .distinct()
                  .toList(),
          machine);
    }
  }

  private void handOver(List<String> candidates, Machine machine) throws IOException {
    // Each is read once, as the reports change meanwhile.
    Map<String, Integer> brokenLinks = Maps.toMap(candidates, parts.gossip()::moreBrokenLinks);
    for (String candidate :
        Ordering.natural().onResultOf(Functions.forMap(brokenLinks)).sortedCopy(candidates)) {
      ReplicaReport report =
          candidate.equals(parts.identity().id()) ? null : parts.gossip().replica(candidate, group);
      if (report != null
          && machine.voters().contains(candidate)
          && !report.getLeaderless()
          && parts.gossip().reachesAMajority(candidate, Set.copyOf(machine.voters()))
          && !parts.laggards().isStuck(candidate, group)
          && report.getIndex() + CLOSE_ENOUGH >= machine.getLastAppliedTermIndex().getIndex()) {
        LOG.info("Handing {} over to {}", Wording.describe(group), candidate);
        resign();
        nextHandoverNanos = System.nanoTime() + BETWEEN_HANDOVERS.toNanos();
        parts.raft().handOver(id, candidate);
        return;
      }
    }
  }
}
