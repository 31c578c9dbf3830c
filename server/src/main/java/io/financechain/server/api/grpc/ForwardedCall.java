package io.financechain.server.api.grpc;

import static io.financechain.v1.ErrorReason.OVERLOADED;
import static io.financechain.v1.ErrorReason.SHUTTING_DOWN;
import static java.util.concurrent.CompletableFuture.completedFuture;

import io.financechain.server.access.Caller;
import io.financechain.server.api.limits.Buffers;
import io.financechain.server.api.limits.RetryLaterException;
import io.financechain.server.refusal.RefusalException;
import io.financechain.server.refusal.Statuses;
import io.grpc.Attributes;
import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.ClientCall;
import io.grpc.ClientStreamTracer;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import io.grpc.protobuf.StatusProto;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * A call that is passed on to the leader, with the caller's own token. It ends when that call does.
 */
final class ForwardedCall<A> extends ClientCall.Listener<A> implements Source<A> {
  private static final int WINDOW_MESSAGES = 8;

  private final ClientCall<?, A> call;
  private final AtomicBoolean sent;

  /** Completes when the leader has taken the call, or it has ended. */
  private final CompletableFuture<Void> begun = new CompletableFuture<>();

  private final CompletableFuture<Void> ended = new CompletableFuture<>();

  // Guarded by this.
  private final List<A> arrived = new ArrayList<>();
  private CompletableFuture<Void> news = new CompletableFuture<>();
  private @Nullable RuntimeException failure;
  private boolean closed;

  private ForwardedCall(ClientCall<?, A> call, AtomicBoolean sent) {
    this.call = call;
    this.sent = sent;
  }

  static <Q, A> ForwardedCall<A> start(
      Channel leader, MethodDescriptor<Q, A> method, Q request, Call<?> original) {
    AtomicBoolean sent = new AtomicBoolean();
    ClientCall<Q, A> call =
        leader.newCall(
            method,
            CallOptions.DEFAULT.withStreamTracerFactory(
                new ClientStreamTracer.Factory() {
                  @Override
                  public ClientStreamTracer newClientStreamTracer(
                      ClientStreamTracer.StreamInfo info, Metadata headers) {
                    return new ClientStreamTracer() {
                      @Override
                      public void streamCreated(Attributes transport, Metadata sentHeaders) {
                        sent.set(true);
                      }
                    };
                  }
                }));
    ForwardedCall<A> forwardedCall = new ForwardedCall<>(call, sent);
    call.start(forwardedCall, original.headersToForward());
    call.request(WINDOW_MESSAGES);
    call.sendMessage(request);
    call.halfClose();
    return forwardedCall;
  }

  /** Returns the one reply of a unary call. */
  CompletableFuture<A> reply() {
    return ended.thenApply(done -> take().messages().get(0));
  }

  @Override
  public synchronized CompletableFuture<Void> awaitMore() {
    if (news.isDone()) {
      news = new CompletableFuture<>();
    }
    return closed || !arrived.isEmpty() ? completedFuture(null) : news;
  }

  @Override
  public CompletableFuture<Source.Page<A>> next(Caller caller, Buffers.Share memory) {
    return begun.thenApply(
        taken -> {
          Source.Page<A> page = take();
          if (!page.messages().isEmpty()) {
            call.request(page.messages().size());
          }
          return page;
        });
  }

  @Override
  public void onHeaders(Metadata headers) {
    begun.complete(null);
  }

  @Override
  public void onMessage(A message) {
    CompletableFuture<Void> waiting;
    synchronized (this) {
      arrived.add(message);
      waiting = news;
    }
    waiting.complete(null);
  }

  @Override
  public void onClose(Status status, Metadata trailers) {
    CompletableFuture<Void> waiting;
    synchronized (this) {
      failure = status.isOk() ? null : failure(status, trailers);
      closed = true;
      waiting = news;
    }
    begun.complete(null);
    ended.complete(null);
    waiting.complete(null);
  }

  private synchronized Source.Page<A> take() {
    if (arrived.isEmpty() && failure != null) {
      throw failure;
    }
    Source.Page<A> page = new Source.Page<>(List.copyOf(arrived), closed && failure == null);
    arrived.clear();
    return page;
  }

  private RuntimeException failure(Status status, Metadata trailers) {
    com.google.rpc.Status full = StatusProto.fromStatusAndTrailers(status, trailers);
    RefusalException told = Statuses.refusal(full);
    if (told == null && status.getCode() == Status.Code.UNIMPLEMENTED) {
      return RefusalException.invalid(
          "the leader runs an older version, which lacks this call; upgrade every node first");
    }
    if (told == null) {
      return sent.get() ? RefusalException.leaderLost() : RefusalException.noLeader();
    }
    if (told.refusal().reason() == OVERLOADED) {
      return new RetryLaterException(told, RetryLaterException.delayOf(full));
    }
    // It is the other node that is stopping, and it begins nothing once it is.
    return told.refusal().reason() == SHUTTING_DOWN ? RefusalException.noLeader() : told;
  }
}
