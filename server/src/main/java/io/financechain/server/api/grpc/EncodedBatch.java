package io.financechain.server.api.grpc;

import com.google.protobuf.CodedInputStream;
import com.google.protobuf.UnsafeByteOperations;
import io.financechain.server.wire.Tags;
import io.financechain.v1.BatchRequest;
import io.grpc.MethodDescriptor;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;

/**
 * A BatchRequest whose items are still bytes. Only the server that runs it reads those, and one
 * that forwards it passes them on as they came.
 */
@SuppressWarnings("ArrayRecordComponent") // It is never compared or changed.
record EncodedBatch(byte[] bytes, int itemCount, String ledger, String expectedLedgerId) {
  static final int ITEM = Tags.delimited(BatchRequest.ITEMS_FIELD_NUMBER);

  static final RequestType<EncodedBatch> TYPE =
      new RequestType<>(new Marshaller(), EncodedBatch::parse, EncodedBatch::ledger);

  /** Throws {@link RefusalException} for bytes that are no batch. */
  static EncodedBatch parse(byte[] bytes) {
    CodedInputStream in = CodedInputStream.newInstance(bytes);
    int items = 0;
    String ledger = "";
    String expectedId = "";
    try {
      for (int tag = in.readTag(); tag != 0; tag = in.readTag()) {
        if (tag == Tags.delimited(BatchRequest.LEDGER_FIELD_NUMBER)) {
          ledger = in.readStringRequireUtf8();
        } else if (tag == Tags.delimited(BatchRequest.EXPECTED_LEDGER_ID_FIELD_NUMBER)) {
          expectedId = in.readStringRequireUtf8();
        } else if (tag == ITEM) {
          items++;
          in.skipField(tag);
        } else {
          throw FieldScan.unknown(BatchRequest.getDescriptor(), tag);
        }
      }
      ParseGuard.requireFew(items);
    } catch (IOException | IllegalArgumentException e) {
      throw ParseGuard.unreadable(e);
    }
    return new EncodedBatch(bytes, items, ledger, expectedId);
  }

  private static final class Marshaller implements MethodDescriptor.Marshaller<EncodedBatch> {
    @Override
    public InputStream stream(EncodedBatch batch) {
      return new Marshallers.Verbatim().stream(UnsafeByteOperations.unsafeWrap(batch.bytes));
    }

    @Override
    public EncodedBatch parse(InputStream stream) {
      try {
        return EncodedBatch.parse(stream.readAllBytes());
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }
}
