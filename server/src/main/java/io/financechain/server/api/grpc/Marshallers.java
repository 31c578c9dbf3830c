package io.financechain.server.api.grpc;

import com.google.protobuf.ByteString;
import io.grpc.Drainable;
import io.grpc.KnownLength;
import io.grpc.MethodDescriptor;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;

/** How requests are read and encoded replies are written. */
final class Marshallers {
  private Marshallers() {}

  /**
   * Leaves the parsing to the handler. Were an error thrown here, gRPC would log it and answer
   * UNKNOWN.
   */
  record Deferring<Q>(RequestType<Q> type) implements MethodDescriptor.Marshaller<Unparsed<Q>> {
    @Override
    public InputStream stream(Unparsed<Q> request) {
      return type.marshaller().stream(request.parser().get());
    }

    @Override
    public Unparsed<Q> parse(InputStream stream) {
      try {
        if (stream instanceof Drainable) {
          // This is the gateway's own message, which it has parsed and counted already.
          Q request = type.marshaller().parse(stream);
          return new Unparsed<>(0, () -> request);
        }
        byte[] bytes =
            stream instanceof KnownLength ? new byte[stream.available()] : stream.readAllBytes();
        stream.readNBytes(bytes, 0, bytes.length);
        return new Unparsed<>(bytes.length, () -> type.parser().apply(bytes));
      } catch (IOException | RuntimeException e) {
        return new Unparsed<>(
            0,
            () -> {
              throw ParseGuard.unreadable(e);
            });
      }
    }
  }

  /** Sends a reply that is encoded already, and takes the leader's as it is. */
  static final class Verbatim implements MethodDescriptor.Marshaller<ByteString> {
    @Override
    public InputStream stream(ByteString message) {
      return new Sized(message);
    }

    @Override
    public ByteString parse(InputStream stream) {
      try {
        return ByteString.readFrom(stream);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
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
