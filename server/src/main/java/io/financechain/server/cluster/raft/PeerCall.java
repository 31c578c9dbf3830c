package io.financechain.server.cluster.raft;

import static java.util.Objects.requireNonNull;

import com.google.common.util.concurrent.Uninterruptibles;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.function.Function;
import org.apache.ratis.proto.RaftProtos.AppendEntriesReplyProto;
import org.apache.ratis.proto.RaftProtos.AppendEntriesRequestProto;
import org.apache.ratis.proto.RaftProtos.InstallSnapshotRequestProto;
import org.apache.ratis.proto.RaftProtos.RequestVoteReplyProto;
import org.apache.ratis.thirdparty.io.grpc.ForwardingServerCall;
import org.apache.ratis.thirdparty.io.grpc.ForwardingServerCallListener;
import org.apache.ratis.thirdparty.io.grpc.Metadata;
import org.apache.ratis.thirdparty.io.grpc.ServerCall;
import org.apache.ratis.thirdparty.io.grpc.ServerCallHandler;
import org.apache.ratis.thirdparty.io.grpc.Status;
import org.jspecify.annotations.Nullable;

/**
 * A peer's call to Ratis. Its messages go through their group's {@link GroupInbox}, and a reply
 * leaves only once what it promises is on disk.
 */
final class PeerCall<Q, A> extends ForwardingServerCall.SimpleForwardingServerCall<Q, A> {
  private static final Status NOT_TAKEN =
      Status.UNAVAILABLE.withDescription("the group takes no messages now");
  private static final Duration LONGEST_TURN = Duration.ofSeconds(30);
  private static final Duration BETWEEN_IGNORED_NOTICES = Duration.ofMillis(250);

  private final Function<Q, @Nullable GroupInbox> addressee;

  private volatile @Nullable GroupInbox inbox;
  private volatile @Nullable Awaited awaited;
  private volatile boolean closed;

  private record Awaited(long callId, CountDownLatch over) {}

  /** The function gives null for a message that is to be ignored. */
  PeerCall(ServerCall<Q, A> call, Function<Q, @Nullable GroupInbox> addressee) {
    super(call);
    this.addressee = addressee;
  }

  ServerCall.Listener<Q> start(ServerCallHandler<Q, A> ratis, Metadata headers) {
    return new ForwardingServerCallListener.SimpleForwardingServerCallListener<>(
        ratis.startCall(this, headers)) {
      @Override
      public void onMessage(Q message) {
        GroupInbox group = addressee.apply(message);
        if (group == null || !deliver(message, group)) {
          ignore(message);
        }
      }

      private boolean deliver(Q message, GroupInbox group) {
        inbox = group;
        return group.deliver(
            message,
            checked -> {
              if (checked instanceof AppendEntriesRequestProto append && group.overlaps(append)) {
                untilAnswered(append, () -> super.onMessage(checked));
              } else {
                super.onMessage(checked);
              }
            });
      }

      /** gRPC runs a unary call, such as a vote, only now. */
      @Override
      public void onHalfClose() {
        GroupInbox group = inbox;
        if (closed) {
          return;
        }
        if (group == null) {
          super.onHalfClose();
        } else if (!group.inTurn(super::onHalfClose)) {
          close(NOT_TAKEN, new Metadata());
        }
      }
    };
  }

  @Override
  public void sendMessage(A message) {
    if (message instanceof RequestVoteReplyProto) {
      requireNonNull(inbox).syncVote();
    }
    if (message instanceof AppendEntriesReplyProto reply) {
      // Ratis would swallow an exception, and answer nothing more on this stream.
      if (!requireNonNull(inbox).awaitDisk(reply.getMatchIndex())) {
        close(Status.UNAVAILABLE.withDescription("the entries are not on disk"), new Metadata());
        return;
      }
      Awaited now = awaited;
      if (now != null && now.callId() == reply.getServerReply().getCallId()) {
        now.over().countDown();
      }
    }
    super.sendMessage(message);
  }

  @Override
  public void close(Status status, Metadata trailers) {
    closed = true;
    Awaited now = awaited;
    if (now != null) {
      now.over().countDown();
    }
    super.close(status, trailers);
  }

  /**
   * Acts as if a message was lost. A leader is given no error: at each, it opens two more streams
   * and leaves one of the old open, until it has no memory left.
   */
  private void ignore(Q message) {
    if (message instanceof AppendEntriesRequestProto) {
      request(1);
    } else if (message instanceof InstallSnapshotRequestProto) {
      Uninterruptibles.sleepUninterruptibly(BETWEEN_IGNORED_NOTICES);
      close(Status.OK, new Metadata());
    } else {
      close(NOT_TAKEN, new Metadata());
    }
  }

  /**
   * Keeps the group's turn while entries may be replacing others. Until that is done, the log says
   * that their places are on disk, so a twin of this message would be acknowledged too soon.
   */
  private void untilAnswered(AppendEntriesRequestProto append, Runnable deliver) {
    Awaited next = new Awaited(append.getServerRequest().getCallId(), new CountDownLatch(1));
    awaited = next;
    // A message that was queued behind a failure would never be answered.
    if (!closed) {
      deliver.run();
      if (!Uninterruptibles.awaitUninterruptibly(next.over(), LONGEST_TURN)) {
        throw Status.UNAVAILABLE.withDescription("the entries got no answer").asRuntimeException();
      }
    }
  }
}
