package io.financechain.server.api.grpc;

import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.ClientCall;
import io.grpc.MethodDescriptor;
import io.grpc.ServerMethodDefinition;
import io.grpc.ServerServiceDefinition;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The gateway's way to the services. It hands a unary call straight to its handler, behind the same
 * gate as any other: gRPC's in-process transport would cost as much as the transfer itself.
 */
public final class LocalChannel extends Channel {
  private final Map<String, ServerMethodDefinition<?, ?>> unary = new HashMap<>();
  private final Channel others;

  /** Calls of other methods, and all streams, go to the other channel. */
  public LocalChannel(List<ServerServiceDefinition> services, Channel others) {
    this.others = others;
    for (ServerServiceDefinition service : services) {
      for (ServerMethodDefinition<?, ?> method : service.getMethods()) {
        if (method.getMethodDescriptor().getType() == MethodDescriptor.MethodType.UNARY) {
          unary.put(method.getMethodDescriptor().getFullMethodName(), method);
        }
      }
    }
  }

  @Override
  public <Q, A> ClientCall<Q, A> newCall(MethodDescriptor<Q, A> method, CallOptions options) {
    ServerMethodDefinition<?, ?> served = unary.get(method.getFullMethodName());
    return served == null ? others.newCall(method, options) : new LocalCall<>(method, served);
  }

  @Override
  public String authority() {
    return others.authority();
  }
}
