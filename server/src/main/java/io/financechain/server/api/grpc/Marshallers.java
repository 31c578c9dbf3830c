package io.financechain.server.api.grpc;

import static com.google.common.base.Preconditions.checkArgument;
import static java.util.Objects.requireNonNull;

import com.google.common.base.Throwables;
import com.google.protobuf.ByteString;
import com.google.protobuf.CodedInputStream;
import com.google.protobuf.Descriptors;
import com.google.protobuf.DiscardUnknownFieldsParser;
import com.google.protobuf.Message;
import com.google.protobuf.WireFormat;
import io.financechain.server.refusal.RefusalException;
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
  /** More than any valid request has. A part of two bytes takes a hundred once it is parsed. */
  private static final int MAX_PARTS = 320_000;

  private static final int MAX_DEPTH = 32;

  private Marshallers() {}

  /**
   * Leaves the parsing to the handler. Were an error thrown here, gRPC would log it and answer
   * UNKNOWN.
   */
  record Deferring<Q>(MethodDescriptor.Marshaller<Q> marshaller)
      implements MethodDescriptor.Marshaller<Unparsed<Q>> {
    @Override
    public InputStream stream(Unparsed<Q> request) {
      return marshaller.stream(request.parser().get());
    }

    @Override
    public Unparsed<Q> parse(InputStream stream) {
      try {
        if (stream instanceof Drainable) {
          // This is the gateway's own message, which it has parsed and counted already.
          Q request = marshaller.parse(stream);
          return new Unparsed<>(0, () -> request);
        }
        byte[] bytes =
            stream instanceof KnownLength ? new byte[stream.available()] : stream.readAllBytes();
        stream.readNBytes(bytes, 0, bytes.length);
        return new Unparsed<>(bytes.length, () -> parse(bytes));
      } catch (IOException | RuntimeException e) {
        return new Unparsed<>(
            0,
            () -> {
              throw unreadable(e);
            });
      }
    }

    @SuppressWarnings("unchecked") // The prototype is a Q.
    private Q parse(byte[] bytes) {
      Message prototype = prototype(marshaller);
      try {
        checkArgument(
            bytes.length <= 2 * MAX_PARTS
                || parts(CodedInputStream.newInstance(bytes), prototype.getDescriptorForType(), 0)
                    <= MAX_PARTS,
            "it is far past the limits of 8192 items, 256 legs or signatures, or 32 pairs of metadata");
        return (Q) DiscardUnknownFieldsParser.wrap(prototype.getParserForType()).parseFrom(bytes);
      } catch (IOException | IllegalArgumentException e) {
        throw unreadable(e);
      }
    }
  }

  static Message prototype(MethodDescriptor.Marshaller<?> marshaller) {
    return (Message)
        requireNonNull(
            ((MethodDescriptor.PrototypeMarshaller<?>) marshaller).getMessagePrototype());
  }

  private static RefusalException unreadable(Exception cause) {
    return RefusalException.invalid(
        "the request cannot be read: " + Throwables.getRootCause(cause).getMessage());
  }

  /** Counts what would become an object of its own: messages, elements and unknown fields. */
  private static int parts(CodedInputStream in, Descriptors.Descriptor type, int depth)
      throws IOException {
    checkArgument(depth <= MAX_DEPTH, "it is past the limit of %s levels", MAX_DEPTH);
    int parts = 0;
    for (int tag = in.readTag(); tag != 0; tag = in.readTag()) {
      Descriptors.FieldDescriptor field = type.findFieldByNumber(WireFormat.getTagFieldNumber(tag));
      int wireType = WireFormat.getTagWireType(tag);
      checkArgument(
          wireType != WireFormat.WIRETYPE_START_GROUP && wireType != WireFormat.WIRETYPE_END_GROUP,
          "it has a group");
      boolean known = field != null && field.getLiteType().getWireType() == wireType;
      if (field != null
          && known
          && field.getJavaType() == Descriptors.FieldDescriptor.JavaType.MESSAGE) {
        int outer = in.pushLimit(in.readRawVarint32());
        parts += 1 + parts(in, field.getMessageType(), depth + 1);
        in.popLimit(outer);
      } else {
        parts += field != null && known && !field.isRepeated() ? 0 : 1;
        in.skipField(tag);
      }
    }
    return parts;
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
