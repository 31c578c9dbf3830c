package io.financechain.server.cluster;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Throwables;
import com.google.common.collect.Maps;
import com.google.common.util.concurrent.Uninterruptibles;
import io.financechain.server.engine.Futures;
import io.financechain.server.store.DiskWatch;
import io.financechain.server.store.StorageException;
import io.financechain.server.store.v1.CopyPage;
import io.financechain.server.store.v1.CopyRequest;
import io.financechain.server.store.v1.EntryRecord;
import io.financechain.server.store.v1.NodeReport;
import io.financechain.server.store.v1.PositionRecord;
import io.financechain.server.store.v1.ReplicaReport;
import io.grpc.Channel;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.Semaphore;
import java.util.stream.Stream;
import org.apache.ratis.protocol.RaftGroupId;
import org.apache.ratis.protocol.RaftPeer;
import org.apache.ratis.protocol.RaftPeerId;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.protocol.TermIndex;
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
  private final LogWatch logWatch;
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
    this.logWatch =
        new LogWatch(parts.disk().timer("the log of " + describe(group)), parts.threads());
  }

  /** Starts a replica, which from now on owns the state. */
  static Replica start(String group, State state, Parts parts) {
    Replica replica = new Replica(group, state, parts);
    replica.thread.setName("replica-" + group);
    replica.thread.setDaemon(true);
    replica.thread.start();
    return replica;
  }

  static String describe(String group) {
    return group.equals(Catalogue.GROUP) ? "the catalogue" : "the ledger " + group;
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
    String stall = stall();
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

  /**
   * Cuts off the voters whose disks hang, this one too, as long as the others are a majority. Such
   * a node still sends heartbeats and can win votes, and it may be unable to step down. It does not
   * block.
   */
  void watch() {
    Running now = running;
    if (now == null) {
      return;
    }
    logWatch.look(now.division());
    Set<String> voters = Raft.voters(now.division());
    Map<String, ReplicaReport> replicas = parts.gossip().replicas(group);
    ReplicaReport own = report();
    if (own != null) {
      replicas.put(parts.identity().id(), own);
    }
    parts.raft().cutOff(id, toCutOff(voters, replicas));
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
    logWatch.close();
  }

  private static Set<String> toCutOff(Set<String> voters, Map<String, ReplicaReport> replicas) {
    Set<String> sound =
        Maps.filterValues(replicas, replica -> replica.getProblem().isEmpty()).keySet();
    return Gossip.isMajority(sound, voters)
        ? Set.copyOf(Maps.filterValues(replicas, ReplicaReport::getStalled).keySet())
        : Set.of();
  }

  private @Nullable String stall() {
    return Stream.of(state.stall(), logWatch.stall(), parts.probe().problem())
        .filter(Objects::nonNull)
        .findFirst()
        .orElse(null);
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
          describe(group),
          Node.REMEDY,
          problem,
          e);
    } finally {
      stop();
    }
  }

  private void step() throws IOException {
    Running now = running;
    if (now == null) {
      if (parts.identity().hasLeft(group)) {
        comeBack();
      } else {
        start();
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
      copy(now);
    } else {
      tend(now);
    }
  }

  private void tend(Running now) {
    try {
      leadership.step(now.division(), now.machine());
    } catch (IOException e) {
      LOG.info("A change of {} is put off: {}", describe(group), e.getMessage());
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
            LOG.warn("Cannot shorten the log of {}: {}", describe(group), failure.getMessage());
          }
        });
  }

  private void start() throws IOException {
    Plan plan = parts.gossip().plan(group);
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
        LOG.warn("Cannot stop the group of {}: {}", describe(group), e.getMessage());
      }
    }
  }

  private void copy(Running now) {
    RaftPeerId leader = now.division().getInfo().getLeaderId();
    PositionRecord reached =
        leader == null ? PositionRecord.getDefaultInstance() : copyFrom(leader.toString());
    if (!Machine.isInLog(reached, id) || !canGo(now.division(), reached.getIndex())) {
      pause(AFTER_A_SETBACK);
      now.machine().declineCopy();
      return;
    }
    stop();
    beginAt(reached);
  }

  /**
   * Returns whether a log can be given up for a copy. An entry past the copy may have been
   * acknowledged. And Ratis would leave a write that hangs behind, to land in the next log.
   */
  private static boolean canGo(RaftServer.Division group, long copiedIndex) {
    if (!group.getInfo().isAlive()) {
      return false;
    }
    TermIndex last = group.getRaftLog().getLastEntryTermIndex();
    return last == null
        || last.getIndex() <= Math.min(copiedIndex, group.getRaftLog().getFlushIndex());
  }

  /**
   * A replica that was moved away has deleted entries that it once acknowledged, and with a vote it
   * could help to elect a leader that lacks them. So it stays out of its group until it has a copy
   * that reaches as far. To Raft, it was then only down.
   */
  private void comeBack() throws IOException {
    NodeReport leader = parts.gossip().leader(group, 0);
    PositionRecord reached =
        leader == null
            ? PositionRecord.getDefaultInstance()
            : copyFrom(leader.getIdentity().getNode().getId());
    if (!Machine.isInLog(reached, id)
        || reached.getIndex() < parts.identity().record().getLeftOrThrow(group)) {
      pause(AFTER_A_SETBACK);
      return;
    }
    parts.raft().files(id).forget();
    beginAt(reached);
    parts.identity().change(identity -> identity.addGroups(group));
  }

  /** Returns the position that the state then reaches; an empty one if the copy broke off. */
  private PositionRecord copyFrom(String peer) {
    try {
      LOG.info("Copying {} from {}", describe(group), peer);
      return state.copy(request -> fetch(peer, request));
    } catch (StatusRuntimeException e) {
      LOG.info(
          "The copy of {} broke off, and will go on from there: {}",
          describe(group),
          e.getMessage());
      return PositionRecord.getDefaultInstance();
    }
  }

  private void beginAt(PositionRecord reached) {
    state.apply(
        EntryRecord.getDefaultInstance(), null, reached.toBuilder().setCopied(true).build());
    LOG.info("Copied {}", describe(group));
  }

  private CopyPage fetch(String peer, CopyRequest.Builder request) {
    Channel channel = closing ? null : parts.gossip().channel(peer);
    if (channel == null) {
      throw Status.UNAVAILABLE
          .withDescription(closing ? "this node is stopping" : peer + " does not answer")
          .asRuntimeException();
    }
    return PeerService.copy(channel, request.setGroup(group).build());
  }

  private void pause(Duration most) {
    if (Uninterruptibles.tryAcquireUninterruptibly(woken, most)) {
      woken.drainPermits();
    }
  }
}
