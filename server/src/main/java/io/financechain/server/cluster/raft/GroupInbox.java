package io.financechain.server.cluster.raft;

import com.google.common.util.concurrent.Uninterruptibles;
import io.financechain.server.files.Disk;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import org.apache.ratis.proto.RaftProtos.AppendEntriesRequestProto;
import org.apache.ratis.proto.RaftProtos.InstallSnapshotRequestProto;
import org.apache.ratis.proto.RaftProtos.RaftRpcRequestProto;
import org.apache.ratis.proto.RaftProtos.TermIndexProto;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.thirdparty.io.grpc.Status;

/**
 * Gives a running group the messages of its peers, one at a time.
 *
 * <p>Ratis checks a leader's entries under its lock, but appends them after it has let go. In
 * between, a newer leader's entries or a vote could come, and the late append would undo them.
 */
final class GroupInbox {
  private static final Duration BETWEEN_SNAPSHOT_NOTICES = Duration.ofMillis(50);
  private static final Duration WAIT_FOR_THE_DISK = Duration.ofSeconds(3);

  private final RaftServer.Division group;
  private final Path voteFile;
  private final Lock turn = new ReentrantLock();

  private volatile Set<String> cutOff = Set.of();

  GroupInbox(RaftServer.Division group, Path voteFile) {
    this.group = group;
    this.voteFile = voteFile;
  }

  void cutOff(Set<String> ids) {
    cutOff = ids;
  }

  boolean isCutOff(RaftRpcRequestProto envelope) {
    Set<String> ids = cutOff;
    return ids.contains(envelope.getRequestorId().toStringUtf8())
        || ids.contains(envelope.getReplyId().toStringUtf8());
  }

  /**
   * Returns false if the message got no turn. If it throws, the stream ends, and the sender tries
   * again.
   */
  @SuppressWarnings("unchecked") // A notice is replaced by a notice.
  <M> boolean deliver(M message, Consumer<M> ratis) {
    if (message instanceof InstallSnapshotRequestProto) {
      // During a copy the leader asks again as soon as it is answered.
      Uninterruptibles.sleepUninterruptibly(BETWEEN_SNAPSHOT_NOTICES);
    }
    return inTurn(
        () ->
            ratis.accept(
                message instanceof InstallSnapshotRequestProto notice
                    ? (M) checked(notice)
                    : message));
  }

  /**
   * Returns false if no turn came. Behind a disk that hangs, each that waits would keep a thread.
   */
  boolean inTurn(Runnable work) {
    if (!Uninterruptibles.tryLockUninterruptibly(turn, WAIT_FOR_THE_DISK)) {
      return false;
    }
    try {
      work.run();
      return true;
    } finally {
      turn.unlock();
    }
  }

  /** Returns whether the log already has something where a message's entries begin. */
  boolean overlaps(AppendEntriesRequestProto append) {
    return append.getEntriesCount() > 0
        && append.getEntries(0).getIndex() < group.getRaftLog().getNextIndex();
  }

  /**
   * Returns whether the log is on disk up to an index, and waits a while for that. Ratis does not
   * wait for entries that it was sent twice, nor always for those that replace others.
   */
  boolean awaitDisk(long index) {
    long start = System.nanoTime();
    while (index > group.getRaftLog().getFlushIndex()) {
      if (System.nanoTime() - start > WAIT_FOR_THE_DISK.toNanos()) {
        return false;
      }
      Uninterruptibles.sleepUninterruptibly(Duration.ofMillis(1));
    }
    return true;
  }

  /** Ratis renames the file of its vote into place, and does not sync that. */
  void syncVote() {
    try {
      Disk.syncParent(voteFile);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Guards a leader's notice that its log does not reach this node. */
  private InstallSnapshotRequestProto checked(InstallSnapshotRequestProto notice) {
    // Ratis would take on the voters that it names, even from a deposed leader.
    if (notice.getLeaderTerm() < group.getInfo().getCurrentTerm()) {
      throw Status.FAILED_PRECONDITION.withDescription("that term is over").asRuntimeException();
    }
    // A leader cannot send its first entry, as it lacks the one before. Yet a node that is just
    // before it would answer that it needs nothing, and be asked for ever.
    InstallSnapshotRequestProto.Builder next = notice.toBuilder();
    TermIndexProto.Builder first =
        next.getNotificationBuilder().getFirstAvailableTermIndexBuilder();
    first.setIndex(first.getIndex() + 1);
    return next.build();
  }
}
