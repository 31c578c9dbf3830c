package io.financechain.server.cluster.raft;

import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.util.EnumSet;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.apache.ratis.grpc.server.GrpcServices;
import org.apache.ratis.proto.RaftProtos.AppendEntriesRequestProto;
import org.apache.ratis.proto.RaftProtos.InstallSnapshotRequestProto;
import org.apache.ratis.proto.RaftProtos.RaftRpcRequestProto;
import org.apache.ratis.proto.RaftProtos.RequestVoteRequestProto;
import org.apache.ratis.proto.RaftProtos.StartLeaderElectionRequestProto;
import org.apache.ratis.proto.grpc.RaftServerProtocolServiceGrpc;
import org.apache.ratis.protocol.RaftGroupId;
import org.apache.ratis.thirdparty.io.grpc.HandlerRegistry;
import org.apache.ratis.thirdparty.io.grpc.Metadata;
import org.apache.ratis.thirdparty.io.grpc.MethodDescriptor;
import org.apache.ratis.thirdparty.io.grpc.ServerCall;
import org.apache.ratis.thirdparty.io.grpc.ServerCallHandler;
import org.apache.ratis.thirdparty.io.grpc.ServerInterceptor;
import org.apache.ratis.thirdparty.io.grpc.ServerMethodDefinition;
import org.apache.ratis.thirdparty.io.grpc.Status;
import org.apache.ratis.thirdparty.io.grpc.netty.NettyServerBuilder;
import org.apache.ratis.util.ProtoUtils;
import org.jspecify.annotations.Nullable;

/**
 * Guards Ratis's gRPC server, and serves our own calls on it. So nodes need one port between them,
 * and all that crosses it is under the same TLS.
 */
record RaftPort(String id, InProcessCaller inProcess, Map<RaftGroupId, GroupInbox> running)
    implements GrpcServices.Customizer, ServerInterceptor {
  private static final String OURS = "financechain.";
  private static final long KEEPALIVE_SECONDS = 20;

  private static final MethodDescriptor.Marshaller<byte[]> BYTES =
      new MethodDescriptor.Marshaller<>() {
        @Override
        public InputStream stream(byte[] message) {
          return new ByteArrayInputStream(message);
        }

        @Override
        public byte[] parse(InputStream stream) {
          return InProcessCaller.read(stream);
        }
      };

  @Override
  public NettyServerBuilder customize(NettyServerBuilder server, EnumSet<GrpcServices.Type> types) {
    return server
        .maxInboundMetadataSize(ForwardingHeaders.MAX_BYTES)
        // A peer that has given up a silent connection cannot say so.
        .keepAliveTime(KEEPALIVE_SECONDS, TimeUnit.SECONDS)
        .keepAliveTimeout(KEEPALIVE_SECONDS, TimeUnit.SECONDS)
        .intercept(this)
        .fallbackHandlerRegistry(
            new HandlerRegistry() {
              @Override
              public ServerMethodDefinition<?, ?> lookupMethod(
                  String name, @Nullable String authority) {
                return ServerMethodDefinition.create(
                    method(name), (call, headers) -> new TunnelledCall(inProcess, call, headers));
              }
            });
  }

  @Override
  public <Q, A> ServerCall.Listener<Q> interceptCall(
      ServerCall<Q, A> call, Metadata headers, ServerCallHandler<Q, A> next) {
    String service = String.valueOf(call.getMethodDescriptor().getServiceName());
    if (service.startsWith(OURS)) {
      return next.startCall(call, headers);
    }
    if (!service.equals(RaftServerProtocolServiceGrpc.SERVICE_NAME)) {
      // Ratis's services for clients would let a caller write to a log, or delete one.
      call.close(
          Status.UNIMPLEMENTED.withDescription("this is the port between nodes"), new Metadata());
      return new ServerCall.Listener<>() {};
    }
    return new PeerCall<>(call, this::inboxFor).start(next, headers);
  }

  static MethodDescriptor<byte[], byte[]> method(String name) {
    return MethodDescriptor.newBuilder(BYTES, BYTES)
        .setType(MethodDescriptor.MethodType.UNKNOWN)
        .setFullMethodName(name)
        .build();
  }

  private @Nullable GroupInbox inboxFor(Object message) {
    RaftRpcRequestProto envelope = envelope(message);
    // Ratis would answer for the node that had this address before its disk was lost, and a
    // deposed leader would count that towards its majority.
    if (!envelope.getReplyId().toStringUtf8().equals(id)) {
      return null;
    }
    // A message that reaches a group while Ratis is starting it can make the start fail.
    GroupInbox inbox = running.get(ProtoUtils.toRaftGroupId(envelope.getRaftGroupId()));
    return inbox == null || inbox.isCutOff(envelope) ? null : inbox;
  }

  private static RaftRpcRequestProto envelope(Object message) {
    if (message instanceof AppendEntriesRequestProto request) {
      return request.getServerRequest();
    }
    if (message instanceof RequestVoteRequestProto request) {
      return request.getServerRequest();
    }
    if (message instanceof InstallSnapshotRequestProto request) {
      return request.getServerRequest();
    }
    if (message instanceof StartLeaderElectionRequestProto request) {
      return request.getServerRequest();
    }
    return RaftRpcRequestProto.getDefaultInstance();
  }
}
