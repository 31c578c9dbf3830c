package io.financechain.server.cluster.raft;

import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.ClientCall;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Makes, within this process, a call that came to Raft's port. Ratis has a copy of gRPC with types
 * of its own, so only bytes and text pass between this and {@link TunnelledCall}.
 */
public final class InProcessCaller {
  /** All that a forwarded call keeps of its headers. */
  static final List<String> HEADERS =
      List.of(
          "authorization",
          "x-request-id",
          "traceparent",
          "tracestate",
          ForwardingHeaders.RIGHTS.name());

  static final String STATUS_DETAILS = "grpc-status-details-bin";

  private static final MethodDescriptor.Marshaller<byte[]> BYTES =
      new MethodDescriptor.Marshaller<>() {
        @Override
        public InputStream stream(byte[] message) {
          return new ByteArrayInputStream(message);
        }

        @Override
        public byte[] parse(InputStream stream) {
          return read(stream);
        }
      };

  private final Channel services;

  /** Is told of a call's reply, by one thread at a time. */
  interface Reply {
    void begin();

    void message(byte[] message);

    void end(int code, @Nullable String description, byte @Nullable [] details);
  }

  /** A call that is under way. */
  record Handle(Runnable askForOne, Runnable cancel) {}

  public InProcessCaller(Channel services) {
    this.services = services;
  }

  static byte[] read(InputStream message) {
    try {
      return message.readAllBytes();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  Handle call(String method, Map<String, String> headers, byte[] request, Reply reply) {
    ClientCall<byte[], byte[]> call =
        services.newCall(
            MethodDescriptor.newBuilder(BYTES, BYTES)
                .setType(MethodDescriptor.MethodType.UNKNOWN)
                .setFullMethodName(method)
                .build(),
            CallOptions.DEFAULT);
    Metadata metadata = new Metadata();
    headers.forEach(
        (name, value) ->
            metadata.put(Metadata.Key.of(name, Metadata.ASCII_STRING_MARSHALLER), value));
    metadata.put(ForwardingHeaders.FORWARDED, "true");
    call.start(
        new ClientCall.Listener<>() {
          @Override
          public void onHeaders(Metadata unused) {
            reply.begin();
          }

          @Override
          public void onMessage(byte[] message) {
            reply.message(message);
          }

          @Override
          public void onClose(Status status, Metadata trailers) {
            reply.end(
                status.getCode().value(),
                status.getDescription(),
                trailers.get(Metadata.Key.of(STATUS_DETAILS, Metadata.BINARY_BYTE_MARSHALLER)));
          }
        },
        metadata);
    call.sendMessage(request);
    call.halfClose();
    return new Handle(() -> call.request(1), () -> call.cancel("the other node has gone", null));
  }
}
