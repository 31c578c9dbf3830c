package io.financechain.server.rpc;

import static com.google.common.base.Preconditions.checkState;
import static java.util.concurrent.CompletableFuture.failedFuture;

import com.google.common.base.Throwables;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import com.google.protobuf.ByteString;
import io.financechain.server.engine.Futures;
import io.financechain.server.refusal.RefusalException;
import io.financechain.server.refusal.Statuses;
import io.grpc.Drainable;
import io.grpc.KnownLength;
import io.grpc.MethodDescriptor;
import io.grpc.ServerCallHandler;
import io.grpc.ServerMethodDefinition;
import io.grpc.ServerServiceDefinition;
import io.grpc.ServiceDescriptor;
import io.grpc.StatusRuntimeException;
import io.grpc.protobuf.StatusProto;
import io.grpc.stub.ServerCalls;
import io.grpc.stub.StreamObserver;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * Binds a service's methods to handlers. Unlike the generated base classes it makes a request that
 * does not parse the caller's error, and it sends every failure through {@link Statuses}.
 */
final class ServiceBuilder {
  private final ServiceDescriptor service;
  private final List<ServerMethodDefinition<?, ?>> methods = new ArrayList<>();

  ServiceBuilder(ServiceDescriptor service) {
    this.service = service;
  }

  @CanIgnoreReturnValue
  <Q, A> ServiceBuilder unary(
      MethodDescriptor<Q, A> method, Function<Q, CompletableFuture<A>> handler) {
    return add(
        method,
        ServerCalls.asyncUnaryCall(
            (request, reply) -> answer(() -> handler.apply(request.get()), reply)));
  }

  /** Adds a method whose handler gives its reply encoded. */
  @CanIgnoreReturnValue
  <Q> ServiceBuilder encoded(
      MethodDescriptor<Q, ?> method, Function<Q, CompletableFuture<ByteString>> handler) {
    return unary(method.toBuilder(method.getRequestMarshaller(), new Verbatim()).build(), handler);
  }

  /** Adds a method whose handler is given a supplier that throws if the request did not parse. */
  @CanIgnoreReturnValue
  <Q, A> ServiceBuilder add(
      MethodDescriptor<Q, A> method, ServerCallHandler<Supplier<Q>, A> handler) {
    MethodDescriptor<Supplier<Q>, A> lenient =
        method.toBuilder(
                new Deferring<>(method.getRequestMarshaller()), method.getResponseMarshaller())
            .build();
    methods.add(ServerMethodDefinition.create(lenient, handler));
    return this;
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

  static StatusRuntimeException toGrpc(Throwable failure) {
    return StatusProto.toStatusRuntimeException(Statuses.of(failure));
  }

  private static <A> void answer(Supplier<CompletableFuture<A>> call, StreamObserver<A> reply) {
    CompletableFuture<A> answer;
    try {
      answer = call.get();
    } catch (RuntimeException e) {
      answer = failedFuture(e);
    }
    Futures.then(
        answer,
        (message, failure) -> {
          if (failure instanceof CompletionException
              && failure.getCause() instanceof StatusRuntimeException status) {
            reply.onError(status);
          } else if (failure != null) {
            reply.onError(toGrpc(failure));
          } else {
            reply.onNext(message);
            reply.onCompleted();
          }
        });
  }

  /** Keeps a parse error for the handler. Thrown here, gRPC would log it and answer UNKNOWN. */
  private record Deferring<Q>(MethodDescriptor.Marshaller<Q> marshaller)
      implements MethodDescriptor.Marshaller<Supplier<Q>> {
    @Override
    public InputStream stream(Supplier<Q> request) {
      return marshaller.stream(request.get());
    }

    @Override
    public Supplier<Q> parse(InputStream stream) {
      try {
        Q request = marshaller.parse(stream);
        return () -> request;
      } catch (RuntimeException e) {
        return () -> {
          throw RefusalException.invalid(
              "the request cannot be read: " + Throwables.getRootCause(e).getMessage());
        };
      }
    }
  }

  private static final class Verbatim implements MethodDescriptor.Marshaller<ByteString> {
    @Override
    public InputStream stream(ByteString message) {
      return new Sized(message);
    }

    @Override
    public ByteString parse(InputStream stream) {
      throw new IllegalStateException("a server parses no reply");
    }
  }

  /** With these two interfaces, gRPC frames a message with no copy and no buffer of its own. */
  private static final class Sized extends FilterInputStream implements KnownLength, Drainable {
    Sized(ByteString message) {
      super(message.newInput());
    }

    @Override
    public int drainTo(OutputStream target) throws IOException {
      return (int) in.transferTo(target);
    }
  }
}
