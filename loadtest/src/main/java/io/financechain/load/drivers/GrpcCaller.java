package io.financechain.load.drivers;

import com.google.protobuf.CodedInputStream;
import com.google.protobuf.WireFormat;
import com.google.rpc.Code;
import com.google.rpc.Status;
import io.financechain.v1.BatchResponse;
import io.financechain.v1.BatchResult;
import java.io.EOFException;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Makes one kind of gRPC call. Of a reply it reads no more than how each operation ended. */
final class GrpcCaller extends Caller {
  private static final int PREFIX_BYTES = 5;

  final String method;

  /** The stream of the call in flight, or 0 before it has one. */
  int stream;

  int sendWindow;
  int sent;

  /** The request until all of it is sent, and then the reply. */
  @Nullable Bytes message;

  private final GrpcConnection connection;
  private final Connections.Request request;
  private final int batchSize;

  /** The size of a batch is 0 for any other call. */
  GrpcCaller(GrpcConnection connection, String method, int batchSize, Connections.Request request) {
    this.connection = connection;
    this.method = method;
    this.batchSize = batchSize;
    this.request = request;
  }

  @Override
  void call(EventLoop loop) {
    connection.call(this, loop);
  }

  void writeRequest(Bytes out) {
    out.size = 0;
    out.put(0);
    out.putInt(0);
    request.write(out);
    out.setInt(1, out.size - PREFIX_BYTES);
  }

  boolean readsReply() {
    return batchSize > 0;
  }

  Counts outcome(int status, Bytes reply) {
    if (batchSize == 0) {
      return Counts.ofGrpcStatus(status);
    }
    if (status != Code.OK_VALUE) {
      return Counts.ofGrpcStatus(status).times(batchSize);
    }
    try {
      Counts counts = results(reply);
      return counts.total() == batchSize ? counts : Counts.ERROR.times(batchSize);
    } catch (IOException e) {
      return Counts.ERROR.times(batchSize);
    }
  }

  private static Counts results(Bytes reply) throws IOException {
    if (reply.size < PREFIX_BYTES) {
      throw new EOFException();
    }
    CodedInputStream in =
        CodedInputStream.newInstance(reply.array, PREFIX_BYTES, reply.size - PREFIX_BYTES);
    long receipts = 0;
    Counts others = Counts.NONE;
    for (int tag = in.readTag(); tag != 0; tag = in.readTag()) {
      if (WireFormat.getTagFieldNumber(tag) != BatchResponse.RESULTS_FIELD_NUMBER) {
        in.skipField(tag);
        continue;
      }
      int length = in.readRawVarint32();
      int end = in.getTotalBytesRead() + length;
      if (WireFormat.getTagFieldNumber(in.readTag()) != BatchResult.ERROR_FIELD_NUMBER) {
        receipts++;
      } else {
        // An error's first field is its code.
        in.readRawVarint32();
        boolean hasCode = WireFormat.getTagFieldNumber(in.readTag()) == Status.CODE_FIELD_NUMBER;
        others = others.plus(hasCode ? Counts.ofGrpcStatus(in.readInt32()) : Counts.ERROR);
      }
      in.skipRawBytes(end - in.getTotalBytesRead());
    }
    return others.plus(new Counts(receipts, 0, 0, 0));
  }
}
