package io.financechain.compat;

import static java.util.concurrent.TimeUnit.MINUTES;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.Message;
import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.ClientCall;
import io.grpc.ClientInterceptors;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.StatusRuntimeException;
import io.grpc.protobuf.ProtoUtils;
import io.grpc.protobuf.StatusProto;
import io.grpc.stub.ClientCalls;
import io.grpc.stub.MetadataUtils;
import java.util.Iterator;
import java.util.Map;

/** Sends any released call over gRPC, once. */
final class GrpcClient implements AutoCloseable {
  private final ManagedChannel channel;

  GrpcClient(String address) {
    channel = Grpc.newChannelBuilder(address, InsecureChannelCredentials.create()).build();
  }

  Channel as(Caller caller) {
    Metadata headers = new Metadata();
    caller
        .headers()
        .forEach(
            (name, value) ->
                headers.put(Metadata.Key.of(name, Metadata.ASCII_STRING_MARSHALLER), value));
    return ClientInterceptors.intercept(
        channel, MetadataUtils.newAttachHeadersInterceptor(headers));
  }

  /** Sends a call. A watch ends at the transaction `last`, which it must see. */
  Answer send(Call.Rpc rpc, long last) {
    ClientCall<Message, Message> call =
        as(rpc.caller())
            .newCall(describe(rpc.method()), CallOptions.DEFAULT.withDeadlineAfter(1, MINUTES));
    try {
      JsonElement body =
          switch (rpc.name()) {
            case "Watch" ->
                watch(ClientCalls.blockingServerStreamingCall(call, rpc.request()), last);
            case "Backup" -> backup(ClientCalls.blockingServerStreamingCall(call, rpc.request()));
            default -> Protos.json(ClientCalls.blockingUnaryCall(call, rpc.request()));
          };
      return new Answer("OK", Map.of(), body);
    } catch (StatusRuntimeException e) {
      JsonObject body = new JsonObject();
      body.add(
          "error", Protos.json(StatusProto.fromStatusAndTrailers(e.getStatus(), e.getTrailers())));
      return new Answer(e.getStatus().getCode().name(), Map.of(), body);
    } finally {
      call.cancel("the answer is whole", null);
    }
  }

  private static JsonArray watch(Iterator<Message> stream, long last) {
    JsonArray transactions = new JsonArray();
    JsonObject transaction;
    do {
      transaction = Protos.json(stream.next());
      transactions.add(transaction);
    } while (transaction.get("sequence").getAsLong() < last);
    return transactions;
  }

  private static JsonElement backup(Iterator<Message> stream) {
    ByteString file = ByteString.EMPTY;
    while (stream.hasNext()) {
      Message piece = stream.next();
      file =
          file.concat(
              (ByteString) piece.getField(piece.getDescriptorForType().findFieldByName("data")));
    }
    return Answer.ofBackup(file);
  }

  private static MethodDescriptor<Message, Message> describe(Descriptors.MethodDescriptor method) {
    return MethodDescriptor.newBuilder(
            marshaller(method.getInputType()), marshaller(method.getOutputType()))
        .setFullMethodName(method.getService().getFullName() + "/" + method.getName())
        .setType(
            method.isServerStreaming()
                ? MethodDescriptor.MethodType.SERVER_STREAMING
                : MethodDescriptor.MethodType.UNARY)
        .build();
  }

  private static MethodDescriptor.Marshaller<Message> marshaller(Descriptors.Descriptor type) {
    return ProtoUtils.marshaller(DynamicMessage.getDefaultInstance(type));
  }

  @Override
  public void close() {
    channel.shutdownNow();
  }
}
