package io.financechain.server.api.grpc;

import static com.google.common.base.Preconditions.checkState;

import com.google.common.base.Throwables;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import com.google.protobuf.ByteString;
import com.google.protobuf.Message;
import io.financechain.server.access.Caller;
import io.financechain.server.api.limits.Buffers;
import io.financechain.server.engine.Futures;
import io.grpc.MethodDescriptor;
import io.grpc.ServerMethodDefinition;
import io.grpc.ServerServiceDefinition;
import io.grpc.ServiceDescriptor;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Binds a service's methods to handlers, each behind the {@link CallGate}. Unlike the generated
 * base classes it makes a request that does not parse the caller's error.
 */
final class ServiceBuilder {
  private final ServiceDescriptor service;
  private final CallGate gate;
  private final Streams streams;
  private final @Nullable Forwarder forwarder;
  private final List<ServerMethodDefinition<?, ?>> methods = new ArrayList<>();

  /** Answers a request. It may throw, or fail the future. */
  interface Handler<Q, A> {
    CompletableFuture<A> handle(Caller caller, Q request);
  }

  /** As a handler, but before it changes anything it takes room for a reply that may be large. */
  interface Writer<Q> {
    CompletableFuture<ByteString> handle(Caller caller, Q request, Buffers.Share memory);
  }

  ServiceBuilder(
      ServiceDescriptor service, CallGate gate, Streams streams, @Nullable Forwarder forwarder) {
    this.forwarder = forwarder;
    this.service = service;
    this.gate = gate;
    this.streams = streams;
  }

  /** Adds a method that changes nothing, so it can still be shed when its reply finds no room. */
  @CanIgnoreReturnValue
  <Q extends Message, A extends Message> ServiceBuilder read(
      MethodDescriptor<Q, A> method, Handler<Q, A> handler) {
    return read(method, handler, forwarder);
  }

  private <Q extends Message, A extends Message> ServiceBuilder read(
      MethodDescriptor<Q, A> method, Handler<Q, A> handler, @Nullable Forwarder by) {
    RequestType<Q> type = RequestType.of(method);
    Dispatch<Q, A> dispatch = new Dispatch<>(method, type, by);
    return add(
        method,
        type,
        call ->
            new Unary<>(
                call,
                (request, again) ->
                    dispatch.unary(
                        call, request, again, false, sent -> handler.handle(call.caller(), sent)),
                reply -> call.memory.take(reply.getSerializedSize())));
  }

  /** Adds a read that this node answers itself, whoever leads. */
  @CanIgnoreReturnValue
  <Q extends Message, A extends Message> ServiceBuilder readHere(
      MethodDescriptor<Q, A> method, Handler<Q, A> handler) {
    return read(method, handler, null);
  }

  /** Adds a method that changes something, and whose handler gives its reply encoded. */
  @CanIgnoreReturnValue
  <Q extends Message> ServiceBuilder write(MethodDescriptor<Q, ?> declared, Writer<Q> writer) {
    return write(declared, RequestType.strict(declared), writer);
  }

  /**
   * As {@link #write(MethodDescriptor, Writer)}, with a request in another form than protobuf's.
   */
  @CanIgnoreReturnValue
  <Q> ServiceBuilder write(MethodDescriptor<?, ?> declared, RequestType<Q> type, Writer<Q> writer) {
    MethodDescriptor<Q, ByteString> method =
        declared.toBuilder(type.marshaller(), new Marshallers.Verbatim()).build();
    Dispatch<Q, ByteString> dispatch = new Dispatch<>(method, type, forwarder);
    return add(
        method,
        type,
        call ->
            new Unary<>(
                call,
                (request, again) ->
                    dispatch.unary(
                        call,
                        request,
                        again,
                        true,
                        sent -> writer.handle(call.caller(), sent, call.memory)),
                reply -> call.memory.force(reply.size())));
  }

  /** Adds a method that changes something, and whose reply is small. */
  @CanIgnoreReturnValue
  <Q extends Message, A extends Message> ServiceBuilder change(
      MethodDescriptor<Q, A> method, Handler<Q, A> handler) {
    return write(
        method,
        (caller, request, memory) ->
            handler.handle(caller, request).thenApply(Message::toByteString));
  }

  @CanIgnoreReturnValue
  <Q extends Message, A extends Message> ServiceBuilder stream(
      MethodDescriptor<Q, A> method, Function<Q, Source<A>> sources) {
    RequestType<Q> type = RequestType.of(method);
    Dispatch<Q, A> dispatch = new Dispatch<>(method, type, forwarder);
    return add(
        method,
        type,
        call ->
            new StreamingCall<>(call, streams, request -> dispatch.stream(call, request, sources)));
  }

  ServerServiceDefinition build() {
    checkState(
        methods.size() == service.getMethods().size(),
        "a method of %s has no handler",
        service.getName());
    ServiceDescriptor.Builder descriptor =
        ServiceDescriptor.newBuilder(service.getName())
            .setSchemaDescriptor(service.getSchemaDescriptor());
    methods.forEach(method -> descriptor.addMethod(method.getMethodDescriptor()));
    ServerServiceDefinition.Builder definition =
        ServerServiceDefinition.builder(descriptor.build());
    methods.forEach(definition::addMethod);
    return definition.build();
  }

  @CanIgnoreReturnValue
  private <Q, A> ServiceBuilder add(
      MethodDescriptor<Q, A> method,
      RequestType<Q> type,
      Function<Call<A>, OneRequest<Q, A>> listeners) {
    MethodDescriptor<Unparsed<Q>, A> lenient =
        method.toBuilder(new Marshallers.Deferring<>(type), method.getResponseMarshaller()).build();
    methods.add(
        ServerMethodDefinition.create(
            lenient,
            (grpc, headers) -> {
              Call<A> call = new Call<>(gate, grpc, headers);
              OneRequest<Q, A> listener = listeners.apply(call);
              call.start();
              return listener;
            }));
    return this;
  }

  private static final class Unary<Q, A> extends OneRequest<Q, A> {
    private final BiFunction<Q, Supplier<Q>, CompletableFuture<A>> handler;
    private final Consumer<A> charge;

    Unary(
        Call<A> call,
        BiFunction<Q, Supplier<Q>, CompletableFuture<A>> handler,
        Consumer<A> charge) {
      super(call);
      this.handler = handler;
      this.charge = charge;
    }

    @Override
    void act(Q request, Supplier<Q> again) {
      CompletableFuture<A> work = handler.apply(request, again);
      call.retain();
      Futures.then(
          work,
          (reply, failure) -> {
            try {
              call.memory.clear();
              answer(reply, failure);
            } finally {
              call.release();
            }
          });
    }

    private void answer(A reply, @Nullable Throwable failure) {
      if (failure != null) {
        // A query that stops because its caller has gone is no fault.
        if (!(Throwables.getRootCause(failure) instanceof CancellationException)) {
          call.fail(failure);
        }
        return;
      }
      try {
        charge.accept(reply);
        call.send(reply);
        call.succeed();
      } catch (RuntimeException e) {
        call.fail(e);
      }
    }
  }
}
