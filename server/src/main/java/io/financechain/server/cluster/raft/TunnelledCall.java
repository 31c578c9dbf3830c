package io.financechain.server.cluster.raft;

import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.ratis.thirdparty.io.grpc.Metadata;
import org.apache.ratis.thirdparty.io.grpc.ServerCall;
import org.apache.ratis.thirdparty.io.grpc.Status;
import org.jspecify.annotations.Nullable;

/** One of our own calls at Raft's port. It passes each reply on only as fast as it is read. */
final class TunnelledCall extends ServerCall.Listener<byte[]> implements InProcessCaller.Reply {
  private final InProcessCaller inProcess;
  private final ServerCall<byte[], byte[]> call;
  private final Map<String, String> headers = new HashMap<>();
  private final AtomicBoolean owesRequest = new AtomicBoolean(true);

  private byte[] request = {};
  private volatile InProcessCaller.@Nullable Handle inner;

  TunnelledCall(InProcessCaller inProcess, ServerCall<byte[], byte[]> call, Metadata metadata) {
    this.inProcess = inProcess;
    this.call = call;
    for (String name : InProcessCaller.HEADERS) {
      String value = metadata.get(Metadata.Key.of(name, Metadata.ASCII_STRING_MARSHALLER));
      if (value != null) {
        headers.put(name, value);
      }
    }
    call.request(1);
  }

  @Override
  public void onMessage(byte[] message) {
    request = message;
  }

  @Override
  public void onHalfClose() {
    inner = inProcess.call(call.getMethodDescriptor().getFullMethodName(), headers, request, this);
    request = new byte[0];
    onReady();
  }

  @Override
  public void onReady() {
    InProcessCaller.Handle begun = inner;
    if (begun != null && call.isReady() && owesRequest.getAndSet(false)) {
      begun.askForOne().run();
    }
  }

  @Override
  public void onCancel() {
    InProcessCaller.Handle begun = inner;
    if (begun != null) {
      begun.cancel().run();
    }
  }

  @Override
  public void begin() {
    call.sendHeaders(new Metadata());
  }

  @Override
  public void message(byte[] message) {
    call.sendMessage(message);
    owesRequest.set(true);
    onReady();
  }

  @Override
  public void end(int code, @Nullable String description, byte @Nullable [] details) {
    Metadata trailers = new Metadata();
    if (details != null) {
      trailers.put(
          Metadata.Key.of(InProcessCaller.STATUS_DETAILS, Metadata.BINARY_BYTE_MARSHALLER),
          details);
    }
    call.close(Status.fromCodeValue(code).withDescription(description), trailers);
  }
}
