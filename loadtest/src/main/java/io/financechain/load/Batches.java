package io.financechain.load;

import com.google.protobuf.ByteString;
import com.google.protobuf.CodedInputStream;
import com.google.protobuf.CodedOutputStream;
import com.google.protobuf.WireFormat;
import com.google.rpc.Status;
import io.financechain.server.refusal.Statuses;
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
  static final MethodDescriptor<InputStream, Counts> METHOD =
      LedgerServiceGrpc.getBatchMethod().toBuilder(
              marshaller(stream -> stream, stream -> stream),
              marshaller(counts -> InputStream.nullInputStream(), Batches::count))
          .build();

  private Batches() {}

  static InputStream encode(int size, Supplier<TransferRequest> transfers) {
    ByteString.Output bytes = ByteString.newOutput();
    CodedOutputStream out = CodedOutputStream.newInstance(bytes);
    try {
      for (int i = 0; i < size; i++) {
        TransferRequest transfer = transfers.get();
        out.writeTag(BatchRequest.ITEMS_FIELD_NUMBER, WireFormat.WIRETYPE_LENGTH_DELIMITED);
        out.writeUInt32NoTag(
            CodedOutputStream.computeMessageSize(BatchItem.TRANSFER_FIELD_NUMBER, transfer));
        out.writeMessage(BatchItem.TRANSFER_FIELD_NUMBER, transfer);
      }
      out.flush();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteString().newInput();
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
