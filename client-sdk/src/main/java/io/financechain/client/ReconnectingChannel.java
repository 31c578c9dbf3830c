package io.financechain.client;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.grpc.CallOptions;
import io.grpc.ClientCall;
import io.grpc.Deadline;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/**
 * The way to one address, which replaces a connection that has fallen silent.
 *
 * <p>While calls wait and nothing comes back, a thread probes the server. If that gets no answer
 * either, it probes over one new connection after another. The old one is given up only once a new
 * one has answered and it still has not, so a server that is slow or paused loses no call.
 */
final class ReconnectingChannel {
  private static final long QUIET_SECONDS = 1;
  private static final long QUIET_STREAM_SECONDS = 5;
  private static final long PROBE_SECONDS = 1;
  private static final long FIRST_HANDSHAKE_SECONDS = 2;
  private static final long LONGEST_HANDSHAKE_SECONDS = 5;
  private static final long POLL_MILLIS = 50;

  /** A probe queues behind the requests before it, on a link that may be as slow as this. */
  private static final long SLOWEST_BYTES_A_SECOND = 32 * 1024;

  private final Supplier<ManagedChannel> channels;
  private final AtomicBoolean supervised = new AtomicBoolean();
  private final CountDownLatch closed = new CountDownLatch(1);

  /** The current channel, one on trial, and old ones that still have calls. Guarded by this. */
  private final Set<ManagedChannel> unterminated = new HashSet<>();

  private volatile WatchedChannel current;

  ReconnectingChannel(Supplier<ManagedChannel> channels) {
    this.channels = channels;
    this.current = new WatchedChannel(channels.get());
    unterminated.add(current.channel);
  }

  /** Starts a call, and sends its one request. */
  <Q, A> ClientCall<Q, A> start(
      MethodDescriptor<Q, A> method,
      CallOptions options,
      Metadata headers,
      Q request,
      WatchedChannel.Patience patience,
      ClientCall.Listener<A> listener) {
    ClientCall<Q, A> call = current.start(method, options, headers, request, patience, listener);
    if (!supervised.get() && !supervised.getAndSet(true)) {
      Background.THREADS.execute(this::supervise);
    }
    return call;
  }

  void resetConnectBackoff() {
    current.channel.resetConnectBackoff();
  }

  synchronized void shutDown() {
    closed.countDown();
    unterminated.forEach(ManagedChannel::shutdownNow);
  }

  private void supervise() {
    do {
      try {
        do {
          if (staysQuiet(current)) {
            examine(current);
          }
        } while (isNeeded());
      } finally {
        supervised.set(false);
      }
    } while (isNeeded() && !supervised.getAndSet(true));
  }

  private boolean isNeeded() {
    return closed.getCount() > 0 && current.isInUse();
  }

  /** Returns whether calls have waited for a while with nothing coming back. */
  private boolean staysQuiet(WatchedChannel watched) {
    long signs = watched.signsOfLife();
    for (long quiet = QUIET_SECONDS; ; quiet += QUIET_SECONDS) {
      boolean owed = watched.isOwedAnAnswer();
      if (closesWithin(SECONDS.toMillis(QUIET_SECONDS)) || !watched.isInUse()) {
        return false;
      }
      if (watched.signsOfLife() != signs) {
        watched.leftUnanswered = false;
        return false;
      }
      if (owed || quiet >= QUIET_STREAM_SECONDS) {
        return true;
      }
    }
  }

  /** Returns once the channel has answered, has been replaced, or is not needed. */
  private void examine(WatchedChannel suspect) {
    long since = System.nanoTime();
    long signs = suspect.signsOfLife();
    BooleanSupplier answered =
        () -> {
          if (suspect.signsOfLife() != signs) {
            return true;
          }
          suspect.endImpatientCalls(since);
          return false;
        };
    suspect.probe();
    await(PROBE_SECONDS, answered);
    for (long seconds = FIRST_HANDSHAKE_SECONDS;
        !answered.getAsBoolean() && isNeeded();
        seconds = Math.min(seconds + 1, LONGEST_HANDSHAKE_SECONDS)) {
      suspect.leftUnanswered = false;
      WatchedChannel fresh = open();
      fresh.probe();
      await(seconds, () -> fresh.reachedServer.isDone() || answered.getAsBoolean());
      if (fresh.reachedServer.isDone() && !answered.getAsBoolean()) {
        current = fresh;
        retire(suspect, signs);
        return;
      }
      fresh.abandon();
    }
    suspect.leftUnanswered = false;
  }

  /** Lets a channel's calls finish if it answers after all, and else ends them. */
  private void retire(WatchedChannel old, long signs) {
    long seconds = PROBE_SECONDS + old.unansweredBytes() / SLOWEST_BYTES_A_SECOND;
    CompletableFuture.delayedExecutor(seconds, SECONDS, Background.THREADS)
        .execute(
            () -> {
              if (old.signsOfLife() == signs) {
                old.abandon();
              } else {
                old.channel.shutdown();
              }
            });
  }

  private synchronized WatchedChannel open() {
    unterminated.removeIf(ManagedChannel::isTerminated);
    ManagedChannel channel = channels.get();
    unterminated.add(channel);
    if (closed.getCount() == 0) {
      channel.shutdownNow();
    }
    return new WatchedChannel(channel);
  }

  /**
   * An interrupt only cuts one wait short: the thread is the client's own, and calls rely on it.
   */
  private boolean closesWithin(long millis) {
    try {
      return closed.await(millis, MILLISECONDS);
    } catch (InterruptedException e) {
      return false;
    }
  }

  private void await(long seconds, BooleanSupplier done) {
    Deadline deadline = Deadline.after(seconds, SECONDS);
    while (!done.getAsBoolean() && !deadline.isExpired()) {
      if (closesWithin(POLL_MILLIS)) {
        return;
      }
    }
  }
}
