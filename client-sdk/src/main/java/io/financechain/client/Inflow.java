package io.financechain.client;

import static java.util.Objects.requireNonNull;

import io.grpc.ClientCall;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;

/** One attempt at a streaming call, read by one thread. The server sends only a little ahead. */
final class Inflow<A> extends ClientCall.Listener<A> {
  private final Connection connection;
  private final Servers.Server server;
  private final int window;

  // Guarded by this.
  private final Queue<A> arrived = new ArrayDeque<>();
  private boolean begun;
  private boolean ended;
  private @Nullable LedgerException failure;

  private @Nullable ClientCall<?, A> call;
  private int taken;

  private Inflow(Connection connection, int window) {
    this.connection = connection;
    this.server = connection.servers.current();
    this.window = window;
  }

  static <Q, A> Inflow<A> start(
      Connection connection,
      MethodDescriptor<Q, A> method,
      Q request,
      int window,
      WatchedChannel.Patience patience) {
    Inflow<A> inflow = new Inflow<>(connection, window);
    ClientCall<Q, A> call =
        connection.start(inflow.server, method, request, null, patience, () -> {}, inflow);
    call.request(window);
    inflow.call = call;
    return inflow;
  }

  /** Returns the next message, or null at the end; or throws why the call failed. */
  @Nullable A next() {
    A message = take();
    if (message != null && ++taken == window / 2) {
      requireNonNull(call).request(taken);
      taken = 0;
    }
    return message;
  }

  /** Returns whether the server took the call. */
  synchronized boolean hasBegun() {
    return begun;
  }

  /** Ends it as if the stream were over. Any thread may. */
  void cancel() {
    end(null);
  }

  /** Ends it so that a reader who goes on gets a failure. */
  void abandon() {
    end(Failures.closed());
  }

  private void end(@Nullable LedgerException why) {
    synchronized (this) {
      ended = true;
      failure = why;
      arrived.clear();
      notifyAll();
    }
    requireNonNull(call).cancel("the stream was closed", null);
  }

  @Override
  public synchronized void onHeaders(Metadata headers) {
    begun = true;
  }

  @Override
  public synchronized void onMessage(A message) {
    if (!ended) {
      arrived.add(message);
      notifyAll();
    }
  }

  @Override
  public synchronized void onClose(Status status, Metadata trailers) {
    if (!ended) {
      ended = true;
      failure = connection.servers.ended(server, status, trailers);
      notifyAll();
    }
  }

  private synchronized @Nullable A take() {
    while (arrived.isEmpty() && !ended) {
      try {
        wait();
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        throw new CancellationException("the thread was interrupted");
      }
    }
    if (arrived.isEmpty() && failure != null) {
      throw failure;
    }
    return arrived.poll();
  }
}
