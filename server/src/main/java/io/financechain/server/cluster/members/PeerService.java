package io.financechain.server.cluster.members;

import com.google.protobuf.Message;
import io.financechain.server.store.v1.CopyPage;
import io.financechain.server.store.v1.CopyRequest;
import io.financechain.server.store.v1.NodeReport;
import io.financechain.server.store.v1.ReportRequest;
import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.MethodDescriptor;
import io.grpc.ServerCallHandler;
import io.grpc.ServerServiceDefinition;
import io.grpc.Status;
import io.grpc.protobuf.ProtoUtils;
import io.grpc.stub.ClientCalls;
import io.grpc.stub.ServerCalls;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.Supplier;

/** What nodes ask of each other beside Raft. It is served only at Raft's port. */
public final class PeerService {
  private static final String NAME = "financechain.store.v1.PeerService";
  private static final long COPY_SECONDS = 30;

  static final MethodDescriptor<ReportRequest, NodeReport> REPORT =
      method("Report", ReportRequest.getDefaultInstance(), NodeReport.getDefaultInstance());
  private static final MethodDescriptor<CopyRequest, CopyPage> COPY =
      method("Copy", CopyRequest.getDefaultInstance(), CopyPage.getDefaultInstance());

  private PeerService() {}

  public static ServerServiceDefinition of(
      Supplier<NodeReport> report, Function<CopyRequest, CopyPage> pages) {
    return ServerServiceDefinition.builder(NAME)
        .addMethod(REPORT, handler(request -> report.get()))
        .addMethod(COPY, handler(pages))
        .build();
  }

  public static CopyPage copy(Channel peer, CopyRequest request) {
    return ClientCalls.blockingUnaryCall(
        peer, COPY, CallOptions.DEFAULT.withDeadlineAfter(COPY_SECONDS, TimeUnit.SECONDS), request);
  }

  private static <Q, A> ServerCallHandler<Q, A> handler(Function<Q, A> answer) {
    return ServerCalls.asyncUnaryCall(
        (request, reply) -> {
          try {
            reply.onNext(answer.apply(request));
            reply.onCompleted();
          } catch (RuntimeException e) {
            reply.onError(Status.UNAVAILABLE.withDescription(e.getMessage()).asRuntimeException());
          }
        });
  }

  private static <Q extends Message, A extends Message> MethodDescriptor<Q, A> method(
      String name, Q request, A reply) {
    return MethodDescriptor.newBuilder(ProtoUtils.marshaller(request), ProtoUtils.marshaller(reply))
        .setType(MethodDescriptor.MethodType.UNARY)
        .setFullMethodName(NAME + "/" + name)
        .build();
  }
}
