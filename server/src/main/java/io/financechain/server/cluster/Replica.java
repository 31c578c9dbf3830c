package io.financechain.server.cluster;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Throwables;
import com.google.common.util.concurrent.Uninterruptibles;
import io.financechain.server.cluster.members.Gossip;
import io.financechain.server.cluster.members.GroupPlan;
import io.financechain.server.cluster.members.Identity;
import io.financechain.server.cluster.members.Laggards;
import io.financechain.server.cluster.members.Wording;
import io.financechain.server.cluster.raft.Machine;
import io.financechain.server.cluster.raft.NodeOptions;
import io.financechain.server.cluster.raft.Raft;
import io.financechain.server.cluster.raft.State;
import io.financechain.server.engine.Futures;
import io.financechain.server.store.DiskWatch;
import io.financechain.server.store.database.StorageException;
import io.financechain.server.store.v1.CopyPage;
import io.financechain.server.store.v1.CopyRequest;
import io.financechain.server.store.v1.ReplicaReport;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.Semaphore;
import org.apache.ratis.protocol.RaftGroupId;
import org.apache.ratis.protocol.RaftPeer;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.raftlog.RaftLog;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * This node's part in one Raft group. A thread of its own looks at how things are and takes the
 * next step, so it may block, and no step runs under Ratis's locks.
 */
final class Replica implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Replica.class);
  private static final Duration ROUND = Duration.ofMillis(100);
  private static final Duration AFTER_A_SETBACK = Duration.ofSeconds(1);

  /** A peer that copies needs the log from its position on, once it is done. */
  private static final Duration LOG_KEPT_FOR_A_COPY = Duration.ofSeconds(10);

  private final String group;
  private final RaftGroupId id;
  private final State state;
  private final Parts parts;
  private final Leadership leadership;
  private final StallGuard stalls;
  private final Copier copier;
  private final Semaphore woken = new Semaphore(0);
  private final Thread thread = new Thread(this::run);

  private volatile @Nullable Running running;
  private volatile long keepLogUntilNanos = System.nanoTime();
  private volatile String problem = "";
  private volatile boolean closing;

  /** What all of a node's replicas work with. */
  record Parts(
      NodeOptions options,
      Identity identity,
      Raft raft,
      Gossip gossip,
      Laggards laggards,
      DiskWatch disk,
      DiskProbe probe,
      Executor threads) {}

  private record Running(RaftServer.Division division, Machine machine) {}

  private Replica(String group, State state, Parts parts) {
    this.group = group;
    this.id = parts.identity().groupId(group);
    this.state = state;
    this.parts = parts;
    this.leadership = new Leadership(group, state, parts);
    this.stalls = new StallGuard(group, state, parts);
    this.copier = new Copier(group, state, parts, () -> closing);
  }

  /** Starts a replica, which from now on owns the state. */
  static Replica start(String group, State state, Parts parts) {
    Replica replica = new Replica(group, state, parts);
    replica.thread.setName("replica-" + group);
    replica.thread.setDaemon(true);
    replica.thread.start();
    return replica;
  }

  State state() {
    return state;
  }

  long servingTerm() {
    return leadership.servingTerm();
  }

  /** Returns null while its group is starting or stopping, so that nobody hands over to it. */
  @Nullable ReplicaReport report() {
    Running now = running;
    ReplicaReport.Builder report = ReplicaReport.newBuilder().setProblem(problem);
    String stall = stalls.stall();
    if (stall != null && report.getProblem().isEmpty()) {
      report.setProblem(stall).setStalled(true);
    }
    if (now == null || closing) {
      return report.getProblem().isEmpty() ? null : report.build();
    }
    state.describe(report);
    return report
        .setLeaderless(
            now.division().getInfo().getLeaderId() == null
                || !Raft.voters(now.division()).contains(parts.identity().id()))
        .setLeadingTerm(servingTerm())
        .setIndex(now.machine().getLastAppliedTermIndex().getIndex())
        .addAllVoters(now.machine().voters())
        .build();
  }

  /** Looks for disks that hang, its own and the others'. It does not block. */
  void watch() {
    Running now = running;
    if (now != null) {
      stalls.look(now.division(), report());
    }
  }

  CopyPage page(CopyRequest request) {
    keepLogUntilNanos = System.nanoTime() + LOG_KEPT_FOR_A_COPY.toNanos();
    Running now = running;
    if (now != null
        && servingTerm() > 0
        && request.getPartCase() == CopyRequest.PartCase.PART_NOT_SET) {
      now.machine().savePosition();
    }
    return state.page(request);
  }

  /** Has it hand over and leave its group, without waiting for that. */
  void beginToClose() {
    closing = true;
    woken.release();
  }

  void awaitStop() {
    Uninterruptibles.joinUninterruptibly(thread);
  }

  @Override
  public void close() {
    beginToClose();
    awaitStop();
    state.close();
    stalls.close();
  }

  private void run() {
    try {
      while (!closing) {
        step();
        pause(ROUND);
      }
      Running now = running;
      if (now != null) {
        leadership.leave(now.machine());
      }
    } catch (IOException | RuntimeException | Error e) {
      problem =
          String.valueOf(
              (e instanceof StorageException ? e : Throwables.getRootCause(e)).getMessage());
      LOG.error(
          "This node's replica of {} has stopped. Mend the cause and restart, or {}: {}",
          Wording.describe(group),
          Wording.REMEDY,
          problem,
          e);
    } finally {
      stop();
    }
  }

  private void step() throws IOException {
    Running now = running;
    if (now == null) {
      if (!parts.identity().hasLeft(group) || copier.bringBack()) {
        start();
      } else {
        pause(AFTER_A_SETBACK);
      }
      return;
    }
    Throwable failure = now.machine().failure() != null ? now.machine().failure() : state.failure();
    if (failure != null) {
      throw failure instanceof StorageException known ? known : new IllegalStateException(failure);
    }
    if (!now.division().getInfo().isAlive()) {
      // Ratis closes a group that a leader says it is not in, and one whose log is out of step.
      stop();
      pause(AFTER_A_SETBACK);
    } else if (now.machine().wantsCopy() && now.machine().hasWhatIsNeeded()) {
      // Ratis tells a leader where to go on only by the index of a snapshot.
      snapshot(now);
      now.machine().declineCopy();
    } else if (now.machine().wantsCopy()) {
      leadership.resign();
      if (!copier.replaceLog(now.division(), this::stop)) {
        pause(AFTER_A_SETBACK);
        now.machine().declineCopy();
      }
    } else {
      tend(now);
    }
  }

  private void tend(Running now) {
    try {
      leadership.step(now.division(), now.machine());
    } catch (IOException e) {
      LOG.info("A change of {} is put off: {}", Wording.describe(group), e.getMessage());
    }
    if (now.machine().bytesSinceSnapshot() >= parts.options().logBytes()
        && System.nanoTime() - keepLogUntilNanos >= 0) {
      snapshot(now);
    }
  }

  private void snapshot(Running now) {
    RaftLog log = now.division().getRaftLog();
    long before = now.machine().snapshot();
    log.updateSnapshotIndex(requireNonNull(now.machine().getLatestSnapshot()).getIndex());
    Futures.then(
        log.purge(before),
        (purged, failure) -> {
          if (failure != null) {
            LOG.warn(
                "Cannot shorten the log of {}: {}", Wording.describe(group), failure.getMessage());
          }
        });
  }

  private void start() throws IOException {
    GroupPlan plan = parts.gossip().plan(group);
    List<RaftPeer> founders =
        plan.founders().entrySet().stream()
            .map(founder -> Raft.peer(founder.getKey(), founder.getValue()))
            .toList();
    plan.voters().forEach((voter, address) -> parts.raft().learn(Raft.peer(voter, address)));
    boolean isFounder =
        plan.founders().containsKey(parts.identity().id())
            && !parts.identity().record().containsLeft(group);
    Machine machine = new Machine(state, id, isFounder, woken::release);
    running =
        new Running(parts.raft().start(id, isFounder ? founders : List.of(), machine), machine);
    if (!parts.identity().keeps(group)) {
      parts.identity().change(identity -> identity.addGroups(group));
    }
  }

  private void stop() {
    leadership.resign();
    if (running != null) {
      running = null;
      try {
        parts.raft().stop(id);
      } catch (IOException e) {
        LOG.warn("Cannot stop the group of {}: {}", Wording.describe(group), e.getMessage());
      }
    }
  }

  private void pause(Duration most) {
    if (Uninterruptibles.tryAcquireUninterruptibly(woken, most)) {
      woken.drainPermits();
    }
  }
}
