package io.financechain.server.api.grpc;

import com.google.protobuf.CodedInputStream;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.WireFormat;
import io.financechain.server.refusal.RefusalException;
import java.io.IOException;
import java.io.InputStream;

/**
 * Looks through an encoded request for a field that a server would drop. It would then pay or
 * answer without what that field asks for.
 */
final class FieldScan {
  /** Fields from this number on came after version 0.1. */
  private static final int FIRST_ADDED = 20;

  private final boolean isForVersionOne;

  private FieldScan(boolean isForVersionOne) {
    this.isForVersionOne = isForVersionOne;
  }

  /** Refuses some bytes of a request if they have a field that this server does not know. */
  static void requireKnown(Descriptor type, byte[] request, int from, int length) {
    new FieldScan(false).scan(CodedInputStream.newInstance(request, from, length), type);
  }

  /** Refuses a request that a leader of version 0.1 would read in part. */
  static void requireKnownToVersionOne(Descriptor type, InputStream request) {
    new FieldScan(true).scan(CodedInputStream.newInstance(request), type);
  }

  static RefusalException unknown(Descriptor type, int tag) {
    return RefusalException.invalid(
        "%s has a field %s that this server does not know; it may be of a newer version"
            .formatted(type.getName(), WireFormat.getTagFieldNumber(tag)));
  }

  private void scan(CodedInputStream in, Descriptor type) {
    try {
      scan(in, type, 0);
    } catch (IOException | IllegalArgumentException e) {
      throw ParseGuard.unreadable(e);
    }
  }

  private void scan(CodedInputStream in, Descriptor type, int depth) throws IOException {
    ParseGuard.requireShallow(depth);
    for (int tag = in.readTag(); tag != 0; tag = in.readTag()) {
      FieldDescriptor field = type.findFieldByNumber(WireFormat.getTagFieldNumber(tag));
      if (field == null || field.getLiteType().getWireType() != WireFormat.getTagWireType(tag)) {
        throw unknown(type, tag);
      }
      boolean isTooNew = isForVersionOne && field.getNumber() >= FIRST_ADDED;
      // A new kind of item may pass, since that version refuses it by itself.
      if (isTooNew && field.getRealContainingOneof() == null) {
        throw RefusalException.invalid(
            "the leader runs an older version, which would ignore "
                + field.getName()
                + "; upgrade every node first");
      }
      if (isTooNew || field.getJavaType() != FieldDescriptor.JavaType.MESSAGE) {
        in.skipField(tag);
      } else {
        int outer = in.pushLimit(in.readRawVarint32());
        scan(in, field.getMessageType(), depth + 1);
        in.popLimit(outer);
      }
    }
  }
}
