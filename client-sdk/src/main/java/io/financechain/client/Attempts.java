package io.financechain.client;

import static java.util.Objects.requireNonNull;

import io.financechain.v1.AdminServiceGrpc;
import io.financechain.v1.ErrorReason;
import io.financechain.v1.LedgerServiceGrpc;
import io.grpc.ClientCall;
import io.grpc.Deadline;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** One unary call, tried again with the same request until it is answered or its time is up. */
final class Attempts<Q, A> {
  /** A reply can be lost with no sign of it, so an attempt has only this part of the time. */
  private static final int ATTEMPTS_IN_A_TIMEOUT = 3;

  /** It fails with a {@link LedgerException}. */
  final CompletableFuture<A> answer = new CompletableFuture<>();

  private final Connection connection;
  private final MethodDescriptor<Q, A> method;
  private final Q request;
  private final Deadline deadline;

  private volatile boolean inDoubt;
  private volatile boolean sent;
  private boolean reached;
  private int failures;

  private Attempts(
      Connection connection, MethodDescriptor<Q, A> method, Q request, Deadline deadline) {
    this.connection = connection;
    this.method = method;
    this.request = request;
    this.deadline = deadline;
  }

  static <Q, A> Attempts<Q, A> start(
      Connection connection, MethodDescriptor<Q, A> method, Q request, Deadline deadline) {
    Attempts<Q, A> attempts = new Attempts<>(connection, method, request, deadline);
    attempts.attempt();
    return attempts;
  }

  /** Returns whether an attempt may have been acted on with no answer. */
  boolean inDoubt() {
    return inDoubt;
  }

  private void attempt() {
    if (connection.isAborted()) {
      giveUp(0, Failures.closed());
      return;
    }
    sent = false;
    // Checking a long chain is slow by nature, and starting it again would not help.
    boolean slow = method.equals(LedgerServiceGrpc.getVerifyChainMethod());
    Deadline limit =
        slow ? deadline : deadline.minimum(Deadline.after(attemptNanos(), TimeUnit.NANOSECONDS));
    WatchedChannel.Patience patience =
        slow
            ? WatchedChannel.Patience.of(connection.patienceNanos())
            : WatchedChannel.Patience.ENDLESS;
    Servers.Server server = connection.servers.current();
    try {
      connection
          .start(server, method, request, limit, patience, () -> sent = true, new Listener(server))
          .request(2);
    } catch (LedgerException e) {
      failed(e);
    } catch (RuntimeException | Error e) {
      failed(
          new UnavailableException(
              ErrorReason.ERROR_REASON_UNSPECIFIED, "the call failed: " + e, e));
    }
  }

  private long attemptNanos() {
    long part = connection.timeout.toNanos() / ATTEMPTS_IN_A_TIMEOUT;
    // Making a ledger waits for its first election.
    boolean hurried =
        connection.servers.count() > 1
            && failures < connection.servers.count()
            && !method.equals(AdminServiceGrpc.getCreateLedgerMethod());
    return hurried ? Math.min(part, Connection.FAILOVER_NANOS) : part;
  }

  private void failed(LedgerException failure) {
    inDoubt |= sent && Failures.leavesDoubt(failure);
    reached |= sent || Silence.isMended(failure);
    failures++;
    if (failure instanceof RefusedException
        || !(reached || connection.waitForServer || failures < connection.servers.count())) {
      giveUp(0, failure);
      return;
    }
    long pause = connection.pauseNanos(failures, failure);
    long left = deadline.timeRemaining(TimeUnit.NANOSECONDS);
    if (pause < left) {
      connection.after(pause, this::attempt);
    } else {
      // If the server asks for more than a whole timeout, no write behind this one gains by a wait.
      giveUp(Failures.retryDelayNanos(failure) > connection.timeout.toNanos() ? 0 : left, failure);
    }
  }

  /** Never on this stack: each failed batch starts the next, and thousands may be waiting. */
  private void giveUp(long afterNanos, LedgerException failure) {
    connection.after(afterNanos, () -> answer.completeExceptionally(failure));
  }

  private final class Listener extends ClientCall.Listener<A> {
    private final Servers.Server server;
    private @Nullable A reply;

    Listener(Servers.Server server) {
      this.server = server;
    }

    @Override
    public void onMessage(A message) {
      reply = message;
    }

    @Override
    public void onClose(Status status, Metadata trailers) {
      LedgerException failure =
          connection.servers.ended(
              server,
              status.isOk() && reply == null
                  ? Status.INTERNAL.withDescription("the reply was empty")
                  : status,
              trailers);
      if (failure == null) {
        answer.complete(requireNonNull(reply));
      } else {
        failed(failure);
      }
    }
  }
}
