package io.financechain.server.cluster;

import io.financechain.server.cluster.members.PeerService;
import io.financechain.server.cluster.members.Wording;
import io.financechain.server.cluster.raft.Machine;
import io.financechain.server.cluster.raft.State;
import io.financechain.server.store.v1.CopyPage;
import io.financechain.server.store.v1.CopyRequest;
import io.financechain.server.store.v1.EntryRecord;
import io.financechain.server.store.v1.NodeReport;
import io.financechain.server.store.v1.PositionRecord;
import io.grpc.Channel;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.io.IOException;
import java.util.function.BooleanSupplier;
import org.apache.ratis.protocol.RaftGroupId;
import org.apache.ratis.protocol.RaftPeerId;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.protocol.TermIndex;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Fetches the leader's state for a replica that the log cannot reach, and has the replica's log
 * begin there. Only the replica's thread uses it.
 */
final class Copier {
  private static final Logger LOG = LoggerFactory.getLogger(Copier.class);

  private final String group;
  private final RaftGroupId id;
  private final State state;
  private final Replica.Parts parts;
  private final BooleanSupplier closing;

  Copier(String group, State state, Replica.Parts parts, BooleanSupplier closing) {
    this.group = group;
    this.id = parts.identity().groupId(group);
    this.state = state;
    this.parts = parts;
    this.closing = closing;
  }

  /** Copies for a running group, and stops it. If it returns false, the group goes on as it was. */
  boolean replaceLog(RaftServer.Division division, Runnable stopGroup) {
    RaftPeerId leader = division.getInfo().getLeaderId();
    PositionRecord reached = leader == null ? null : copyFrom(leader.toString());
    if (reached == null || !canGiveUpLog(division, reached.getIndex())) {
      return false;
    }
    stopGroup.run();
    beginAt(reached);
    return true;
  }

  /**
   * Copies for a replica that was once moved away, and returns whether its group may start.
   *
   * <p>It has deleted entries that it once acknowledged, and with a vote it could help to elect a
   * leader that lacks them. So it stays out of its group until it has a copy that reaches as far.
   * To Raft, it was then only down.
   */
  boolean bringBack() throws IOException {
    NodeReport leader = parts.gossip().leader(group, 0);
    PositionRecord reached =
        leader == null ? null : copyFrom(leader.getIdentity().getNode().getId());
    if (reached == null || reached.getIndex() < parts.identity().record().getLeftOrThrow(group)) {
      return false;
    }
    parts.raft().files(id).forget();
    beginAt(reached);
    parts.identity().change(identity -> identity.addGroups(group));
    return true;
  }

  /**
   * An entry past the copy may have been acknowledged. And Ratis would leave a write that hangs
   * behind, to land in the next log.
   */
  private static boolean canGiveUpLog(RaftServer.Division division, long copiedIndex) {
    if (!division.getInfo().isAlive()) {
      return false;
    }
    TermIndex last = division.getRaftLog().getLastEntryTermIndex();
    return last == null
        || last.getIndex() <= Math.min(copiedIndex, division.getRaftLog().getFlushIndex());
  }

  /** Returns the place in the group's log that the state then reaches, or null. */
  private @Nullable PositionRecord copyFrom(String peer) {
    try {
      LOG.info("Copying {} from {}", Wording.describe(group), peer);
      PositionRecord reached = state.copy(request -> fetch(peer, request));
      return Machine.isInLog(reached, id) ? reached : null;
    } catch (StatusRuntimeException e) {
      LOG.info(
          "The copy of {} broke off, and will go on from there: {}",
          Wording.describe(group),
          e.getMessage());
      return null;
    }
  }

  private void beginAt(PositionRecord reached) {
    state.apply(
        EntryRecord.getDefaultInstance(), null, reached.toBuilder().setCopied(true).build());
    LOG.info("Copied {}", Wording.describe(group));
  }

  private CopyPage fetch(String peer, CopyRequest.Builder request) {
    boolean stopping = closing.getAsBoolean();
    Channel channel = stopping ? null : parts.gossip().channel(peer);
    if (channel == null) {
      throw Status.UNAVAILABLE
          .withDescription(stopping ? "this node is stopping" : peer + " does not answer")
          .asRuntimeException();
    }
    return PeerService.copy(channel, request.setGroup(group).build());
  }
}
