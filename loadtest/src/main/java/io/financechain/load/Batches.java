package io.financechain.load;

import com.google.protobuf.ByteString;
import com.google.protobuf.CodedInputStream;
import com.google.protobuf.WireFormat;
import com.google.rpc.Status;
import io.financechain.server.refusal.Statuses;
import io.financechain.server.wire.Wire;
import io.financechain.v1.BatchItem;
import io.financechain.v1.BatchRequest;
import io.financechain.v1.BatchResult;
import io.financechain.v1.LedgerServiceGrpc;
import io.financechain.v1.TransferRequest;
import io.grpc.MethodDescriptor;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * Batch calls written and read at the level of the wire. This tool shares the processors with the
 * server, and building an object for every item would take a quarter of them.
 */
final class Batches {
  static final MethodDescriptor<ByteString, Counts> METHOD =
      LedgerServiceGrpc.getBatchMethod().toBuilder(
              marshaller(ByteString::newInput, stream -> ByteString.EMPTY),
              marshaller(counts -> InputStream.nullInputStream(), Batches::count))
          .build();

  private static final int USUAL_ITEM_BYTES = 72;

  private Batches() {}

  static ByteString encode(int size, Supplier<Transfer> transfers) {
    Wire out = new Wire(USUAL_ITEM_BYTES * size);
    for (int i = 0; i < size; i++) {
      Transfer transfer = transfers.get();
      int item = out.begin(BatchRequest.ITEMS_FIELD_NUMBER);
      int write = out.begin(BatchItem.TRANSFER_FIELD_NUMBER);
      out.text(TransferRequest.ORIGIN_FIELD_NUMBER, transfer.origin());
      out.text(TransferRequest.DESTINATION_FIELD_NUMBER, transfer.destination());
      out.text(TransferRequest.AMOUNT_FIELD_NUMBER, transfer.amount());
      out.text(TransferRequest.IDEMPOTENCY_KEY_FIELD_NUMBER, transfer.key());
      out.end(write);
      out.end(item);
    }
    return out.finish();
  }

  private static Counts count(InputStream response) {
    CodedInputStream in = CodedInputStream.newInstance(response);
    Counts counts = Counts.NONE;
    try {
      while (in.readTag() != 0) {
        in.readRawVarint32();
        int outcome = in.readTag();
        if (WireFormat.getTagFieldNumber(outcome) == BatchResult.RECEIPT_FIELD_NUMBER) {
          in.skipField(outcome);
          counts = counts.plus(Counts.SUCCESS);
        } else {
          counts =
              counts.plus(Counts.ofHttpStatus(Statuses.httpCode(Status.parseFrom(in.readBytes()))));
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return counts;
  }

  private static <T> MethodDescriptor.Marshaller<T> marshaller(
      Function<T, InputStream> write, Function<InputStream, T> read) {
    return new MethodDescriptor.Marshaller<>() {
      @Override
      public InputStream stream(T value) {
        return write.apply(value);
      }

      @Override
      public T parse(InputStream stream) {
        return read.apply(stream);
      }
    };
  }
}
