package io.financechain.server.cluster.raft;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import com.google.protobuf.CodedInputStream;
import io.financechain.server.store.database.StorageException;
import io.financechain.server.store.v1.EntryRecord;
import io.financechain.server.store.v1.PositionRecord;
import java.io.IOException;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.apache.ratis.proto.RaftProtos.LogEntryProto;
import org.apache.ratis.proto.RaftProtos.RaftConfigurationProto;
import org.apache.ratis.proto.RaftProtos.RoleInfoProto;
import org.apache.ratis.protocol.Message;
import org.apache.ratis.protocol.RaftClientReply;
import org.apache.ratis.protocol.RaftGroupId;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.protocol.TermIndex;
import org.apache.ratis.server.raftlog.RaftLog;
import org.apache.ratis.server.storage.RaftStorage;
import org.apache.ratis.statemachine.SnapshotInfo;
import org.apache.ratis.statemachine.TransactionContext;
import org.apache.ratis.statemachine.impl.BaseStateMachine;
import org.apache.ratis.statemachine.impl.FileListSnapshotInfo;
import org.apache.ratis.thirdparty.com.google.protobuf.ByteString;
import org.jspecify.annotations.Nullable;

/**
 * Gives a {@link State} to Ratis, for one run of its group on this node.
 *
 * <p>No snapshot is a file. The state is durable, so a snapshot is a position, and a replica that
 * the log cannot reach copies what it lacks from the leader. It then starts afresh from that
 * position, since Ratis can wait for ever in a reload if the leader changes meanwhile.
 */
public final class Machine extends BaseStateMachine {
  private static final Message COUNTED = Message.valueOf("counted");

  /**
   * Where a founder begins. Ratis ignores the vote of a node whose log and snapshot are both empty.
   */
  private static final TermIndex FOUNDED = TermIndex.valueOf(1, 0);

  private final State state;
  private final String group;
  private final boolean isFounder;
  private final Runnable onChange;
  private final SplitCommit split = new SplitCommit();
  private final AtomicLong bytesSinceSnapshot = new AtomicLong();

  private volatile @Nullable TermIndex snapshot;
  private volatile List<String> voters = List.of();
  private volatile @Nullable CompletableFuture<@Nullable TermIndex> copyWanted;
  private volatile long neededIndex;
  private volatile @Nullable Throwable failure;
  private volatile Runnable onClose = () -> {};

  /** The callback must not block: Ratis holds its locks. */
  public Machine(State state, RaftGroupId group, boolean isFounder, Runnable onChange) {
    this.isFounder = isFounder;
    this.state = state;
    this.group = group.getUuid().toString();
    this.onChange = onChange;
  }

  static boolean counted(RaftClientReply reply) {
    return reply.isSuccess() && COUNTED.getContent().equals(reply.getMessage().getContent());
  }

  @Override
  public void initialize(RaftServer server, RaftGroupId id, RaftStorage storage)
      throws IOException {
    super.initialize(server, id, storage);
    PositionRecord position = state.position();
    LogFiles log = new LogFiles(storage.getStorageDir().getCurrentDir().toPath());
    // A ledger that seeds a cluster may have a position in the log of an earlier one.
    if (!isInLog(position, id)) {
      log.recover(RaftLog.INVALID_LOG_INDEX);
      if (isFounder) {
        beginAt(FOUNDED);
      }
      return;
    }
    if (position.getCopied()) {
      log.delete();
      save(position.toBuilder().setCopied(false).build());
    }
    log.recover(position.getIndex());
    beginAt(TermIndex.valueOf(position.getTerm(), position.getIndex()));
  }

  /** Ratis would log a failed future and go on to the next entry, so this throws. */
  @Override
  public synchronized CompletableFuture<Message> applyTransaction(TransactionContext context) {
    try {
      LogEntryProto logged = context.getLogEntry();
      PendingEntry pending = pendingEntry(context);
      boolean counts = pending.entry().getTerm() == logged.getTerm();
      if (counts && pending.entry().getBarrier().isEmpty()) {
        EntryRecord whole = split.add(pending.entry(), getLastAppliedTermIndex());
        if (whole != null) {
          state.apply(whole, pending.decided(), position(TermIndex.valueOf(logged)));
        }
      }
      bytesSinceSnapshot.addAndGet(pending.content().size());
      updateLastAppliedTermIndex(logged.getTerm(), logged.getIndex());
      return completedFuture(counts ? COUNTED : Message.EMPTY);
    } catch (RuntimeException | Error e) {
      fail(e);
      throw e;
    }
  }

  @Override
  public @Nullable SnapshotInfo getLatestSnapshot() {
    TermIndex latest = snapshot;
    return latest == null ? null : new FileListSnapshotInfo(List.of(), latest);
  }

  @Override
  public void notifyConfigurationChanged(
      long term, long index, RaftConfigurationProto configuration) {
    voters =
        Stream.concat(
                configuration.getPeersList().stream(), configuration.getOldPeersList().stream())
            .map(peer -> peer.getId().toStringUtf8())
            .distinct()
            .toList();
  }

  @Override
  public void notifyLeaderReady() {
    onChange.run();
  }

  @Override
  public void notifyNotLeader(Collection<TransactionContext> pending) {
    onChange.run();
  }

  @Override
  public void notifyLogFailed(Throwable cause, @Nullable LogEntryProto entry) {
    fail(cause);
  }

  @Override
  public CompletableFuture<@Nullable TermIndex> notifyInstallSnapshotFromLeader(
      RoleInfoProto role, TermIndex next) {
    neededIndex = next.getIndex() - 1;
    CompletableFuture<@Nullable TermIndex> wanted = new CompletableFuture<>();
    copyWanted = wanted;
    onChange.run();
    return wanted;
  }

  @Override
  public void close() {
    onClose.run();
  }

  /** The action runs whether this node stops the group, or Ratis does. */
  void beforeTheLogCloses(Runnable action) {
    onClose = action;
  }

  /** Returns whether the log is held up until the state is copied and the group started afresh. */
  public boolean wantsCopy() {
    return copyWanted != null;
  }

  /**
   * A leader also asks for a copy of a follower that lacks nothing, whenever it loses count of it.
   */
  public boolean hasWhatIsNeeded() {
    return getLastAppliedTermIndex().getIndex() >= neededIndex;
  }

  /** Lets the log go on as it is. If it still cannot, the leader asks again. */
  public void declineCopy() {
    CompletableFuture<@Nullable TermIndex> wanted = requireNonNull(copyWanted);
    copyWanted = null;
    wanted.completeExceptionally(new CancellationException());
  }

  /** Returns whether a peer's position is one in a group's log. */
  public static boolean isInLog(PositionRecord position, RaftGroupId group) {
    return position.getGroup().equals(group.getUuid().toString());
  }

  /** Takes a snapshot, and returns the index of the one before, up to which the log may go. */
  public synchronized long snapshot() {
    TermIndex before = snapshot;
    TermIndex applied = split.settled(getLastAppliedTermIndex());
    save(position(applied));
    snapshot = applied;
    bytesSinceSnapshot.set(0);
    return before == null ? RaftLog.INVALID_LOG_INDEX : before.getIndex();
  }

  /** Entries that change no state save no position, and a copy would seem to lack them. */
  public synchronized void savePosition() {
    PositionRecord applied = position(split.settled(getLastAppliedTermIndex()));
    if (!applied.equals(state.position())) {
      save(applied);
    }
  }

  public long bytesSinceSnapshot() {
    return bytesSinceSnapshot.get();
  }

  public List<String> voters() {
    return voters;
  }

  public @Nullable Throwable failure() {
    return failure;
  }

  private void beginAt(TermIndex applied) {
    snapshot = applied;
    setLastAppliedTermIndex(applied);
  }

  private void save(PositionRecord position) {
    state.apply(EntryRecord.getDefaultInstance(), null, position);
  }

  private PositionRecord position(TermIndex entry) {
    return PositionRecord.newBuilder()
        .setGroup(group)
        .setTerm(entry.getTerm())
        .setIndex(entry.getIndex())
        .build();
  }

  private void fail(Throwable cause) {
    failure = cause;
    onChange.run();
  }

  private static PendingEntry pendingEntry(TransactionContext context) {
    if (context.getClientRequest() != null
        && context.getClientRequest().getMessage() instanceof PendingEntry own) {
      return own;
    }
    ByteString content = context.getLogEntry().getStateMachineLogEntry().getLogData();
    try {
      // Its transactions share one copy of the entry.
      CodedInputStream in =
          com.google.protobuf.UnsafeByteOperations.unsafeWrap(content.toByteArray())
              .newCodedInput();
      in.enableAliasing(true);
      EntryRecord entry = EntryRecord.parseFrom(in);
      if (!entry.getUnknownFields().asMap().isEmpty()) {
        throw new StorageException("its log has an entry of a newer FinanceChain");
      }
      return new PendingEntry(entry, null, content);
    } catch (IOException e) {
      throw new StorageException("its log has a damaged entry", e);
    }
  }
}
