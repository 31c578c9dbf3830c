package io.financechain.server.api.grpc;

import static java.util.Objects.requireNonNull;

import io.grpc.ClientCall;
import io.grpc.Context;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.ServerCall;
import io.grpc.ServerMethodDefinition;
import io.grpc.Status;
import io.grpc.SynchronizationContext;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Both ends of one unary call within the process. Any thread may use either end. All that happens
 * to the call runs one step at a time, as gRPC promises its listeners, and it ends once.
 *
 * @param <Q> the request as the caller has it, and A the reply
 * @param <R> the request as the handler takes it, and S the reply as that gives it
 */
final class LocalCall<Q, A, R, S> extends ClientCall<Q, A> {
  private final MethodDescriptor<Q, A> method;
  private final ServerMethodDefinition<R, S> served;
  private final Context.CancellableContext context = Context.ROOT.withCancellation();
  private final SynchronizationContext steps =
      new SynchronizationContext((thread, cause) -> abort(Status.fromThrowable(cause)));

  // Only steps use these.
  private ClientCall.@Nullable Listener<A> caller;
  private ServerCall.@Nullable Listener<R> handler;
  private @Nullable Q request;
  private boolean isAskedFor;
  private boolean ended;

  LocalCall(MethodDescriptor<Q, A> method, ServerMethodDefinition<R, S> served) {
    this.method = method;
    this.served = served;
  }

  @Override
  public void start(ClientCall.Listener<A> listener, Metadata headers) {
    step(
        () -> {
          caller = listener;
          handler = served.getServerCallHandler().startCall(new HandlerEnd(), headers);
        });
  }

  @Override
  public void sendMessage(Q message) {
    step(
        () -> {
          request = message;
          deliver();
        });
  }

  /** The one reply needs no asking for. */
  @Override
  public void request(int messages) {}

  /** The one request is the last. */
  @Override
  public void halfClose() {}

  @Override
  public void cancel(@Nullable String message, @Nullable Throwable cause) {
    abort(Status.CANCELLED.withDescription(message).withCause(cause));
  }

  /** The handler asks for the request only once it knows the caller. */
  private void deliver() {
    Q message = request;
    if (message != null && isAskedFor && !ended) {
      request = null;
      requireNonNull(handler)
          .onMessage(served.getMethodDescriptor().parseRequest(method.streamRequest(message)));
      handler.onHalfClose();
    }
  }

  private void abort(Status why) {
    step(() -> end(why, new Metadata(), ServerCall.Listener::onCancel));
  }

  private void end(Status status, Metadata trailers, Consumer<ServerCall.Listener<R>> tellHandler) {
    if (ended) {
      return;
    }
    ended = true;
    try {
      requireNonNull(caller).onClose(status, trailers);
    } finally {
      context.cancel(null);
      if (handler != null) {
        tellHandler.accept(handler);
      }
    }
  }

  private void step(Runnable step) {
    steps.execute(context.wrap(step));
  }

  private final class HandlerEnd extends ServerCall<R, S> {
    private volatile @Nullable A reply;

    @Override
    public void request(int messages) {
      step(
          () -> {
            isAskedFor = true;
            deliver();
          });
    }

    @Override
    public void sendHeaders(Metadata headers) {}

    @Override
    public void sendMessage(S message) {
      reply = method.parseResponse(served.getMethodDescriptor().streamResponse(message));
    }

    @Override
    public void close(Status status, Metadata trailers) {
      step(
          () -> {
            A answer = reply;
            if (answer != null && !ended) {
              requireNonNull(caller).onMessage(answer);
            }
            end(status, trailers, ServerCall.Listener::onComplete);
          });
    }

    @Override
    public boolean isCancelled() {
      return context.isCancelled();
    }

    @Override
    public MethodDescriptor<R, S> getMethodDescriptor() {
      return served.getMethodDescriptor();
    }
  }
}
