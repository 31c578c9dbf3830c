package io.financechain.server.cluster;

import com.google.common.util.concurrent.Uninterruptibles;
import io.financechain.server.store.Disk;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.function.Consumer;
import org.apache.ratis.proto.RaftProtos.AppendEntriesRequestProto;
import org.apache.ratis.proto.RaftProtos.InstallSnapshotRequestProto;
import org.apache.ratis.proto.RaftProtos.TermIndexProto;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.thirdparty.io.grpc.Status;

/**
 * Gives a running group the messages of its peers, one at a time.
 *
 * <p>Ratis checks a leader's entries under its lock, but appends them after it has let go. In
 * between, a newer leader's entries or a vote could come, and the late append would undo them.
 */
final class Inbox {
  private static final Duration BETWEEN_SNAPSHOT_NOTICES = Duration.ofMillis(50);
  private static final Duration WAIT_FOR_THE_DISK = Duration.ofSeconds(3);

  private final RaftServer.Division group;
  private final Path voteFile;

  Inbox(RaftServer.Division group, Path voteFile) {
    this.group = group;
    this.voteFile = voteFile;
  }

  /** If it throws, the stream ends, and the sender tries again. */
  @SuppressWarnings("unchecked") // A notice is replaced by a notice.
  <M> void deliver(M message, Consumer<M> ratis) {
    if (message instanceof InstallSnapshotRequestProto) {
      // During a copy the leader asks again as soon as it is answered.
      Uninterruptibles.sleepUninterruptibly(BETWEEN_SNAPSHOT_NOTICES);
    }
    inTurn(
        () ->
            ratis.accept(
                message instanceof InstallSnapshotRequestProto notice
                    ? (M) checked(notice)
                    : message));
  }

  synchronized void inTurn(Runnable work) {
    work.run();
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
