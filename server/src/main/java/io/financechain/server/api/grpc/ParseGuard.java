package io.financechain.server.api.grpc;

import static com.google.common.base.Preconditions.checkArgument;

import com.google.common.base.Throwables;
import com.google.protobuf.CodedInputStream;
import com.google.protobuf.Descriptors;
import com.google.protobuf.DiscardUnknownFieldsParser;
import com.google.protobuf.Message;
import com.google.protobuf.WireFormat;
import io.financechain.server.refusal.RefusalException;
import java.io.IOException;

/**
 * Parses the messages of one request, unless they would take far more memory than any valid one.
 */
final class ParseGuard {
  /** More than any valid request has. A part of two bytes takes a hundred once it is parsed. */
  private static final int MAX_PARTS = 320_000;

  private static final int MAX_DEPTH = 32;

  private final byte[] request;
  private int parts;

  /** Takes a request, and how many of its parts are counted already. */
  ParseGuard(byte[] request, int parts) {
    this.request = request;
    this.parts = parts;
  }

  /** Parses some of the request's bytes, or throws {@link RefusalException}. */
  Message parse(Message prototype, int from, int length) {
    try {
      if (request.length > 2 * MAX_PARTS) {
        CodedInputStream in = CodedInputStream.newInstance(request, from, length);
        parts += count(in, prototype.getDescriptorForType(), 0);
        requireFew(parts);
      }
      return DiscardUnknownFieldsParser.wrap(prototype.getParserForType())
          .parseFrom(request, from, length);
    } catch (IOException | IllegalArgumentException e) {
      throw unreadable(e);
    }
  }

  static void requireFew(int parts) {
    checkArgument(
        parts <= MAX_PARTS,
        "it is far past the limits of 8192 items, 256 legs or signatures, or 32 pairs of metadata");
  }

  static void requireShallow(int depth) {
    checkArgument(depth <= MAX_DEPTH, "it is past the limit of %s levels", MAX_DEPTH);
  }

  static RefusalException unreadable(Exception cause) {
    return cause instanceof RefusalException refusal
        ? refusal
        : RefusalException.invalid(
            "the request cannot be read: " + Throwables.getRootCause(cause).getMessage());
  }

  /** Counts what would become an object of its own: messages, elements and unknown fields. */
  private static int count(CodedInputStream in, Descriptors.Descriptor type, int depth)
      throws IOException {
    requireShallow(depth);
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
        parts += 1 + count(in, field.getMessageType(), depth + 1);
        in.popLimit(outer);
      } else {
        parts += field != null && known && !field.isRepeated() ? 0 : 1;
        in.skipField(tag);
      }
    }
    return parts;
  }
}
