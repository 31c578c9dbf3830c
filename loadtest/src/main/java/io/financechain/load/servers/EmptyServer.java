package io.financechain.load.servers;

import io.financechain.format.Limits;
import io.financechain.v1.GetLedgerRequest;
import io.financechain.v1.Ledger;
import io.financechain.v1.LedgerServiceGrpc;
import io.financechain.v1.Receipt;
import io.financechain.v1.TransferRequest;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import io.grpc.stub.StreamObserver;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpServer;
import io.vertx.core.http.HttpServerOptions;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import picocli.CommandLine.Command;

/**
 * The server's two transports, with its settings, and handlers that read a request and answer with
 * nothing.
 */
@Command(name = "empty-server", hidden = true)
public final class EmptyServer implements Callable<Integer> {
  private static final int HEADER_BYTES = 32 * 1024;

  @Override
  public Integer call() throws IOException, InterruptedException {
    InetAddress loopback = InetAddress.getLoopbackAddress();
    io.grpc.Server grpc =
        NettyServerBuilder.forAddress(new InetSocketAddress(loopback, 0))
            .maxInboundMetadataSize(2 * HEADER_BYTES)
            .maxInboundMessageSize(Limits.MESSAGE_BYTES)
            .maxConcurrentCallsPerConnection(1024)
            .maxConnectionIdle(1, TimeUnit.MINUTES)
            .keepAliveTime(1, TimeUnit.MINUTES)
            .permitKeepAliveTime(5, TimeUnit.SECONDS)
            .permitKeepAliveWithoutCalls(true)
            .directExecutor()
            .addService(new Handlers())
            .build()
            .start();
    HttpServer http =
        Vertx.vertx()
            .createHttpServer(
                new HttpServerOptions()
                    .setPerFrameWebSocketCompressionSupported(false)
                    .setPerMessageWebSocketCompressionSupported(false)
                    .setHttp2ClearTextEnabled(false)
                    .setAcceptBacklog(8192)
                    .setMaxHeaderSize(HEADER_BYTES))
            .requestHandler(
                request ->
                    request
                        .body()
                        .onSuccess(body -> request.response().setStatusCode(201).end("{}")))
            .listen(0, loopback.getHostAddress())
            .await();
    System.out.println(
        "HTTP on http://127.0.0.1:" + http.actualPort() + ", gRPC on 127.0.0.1:" + grpc.getPort());
    grpc.awaitTermination();
    return 0;
  }

  private static final class Handlers extends LedgerServiceGrpc.LedgerServiceImplBase {
    @Override
    public void transfer(TransferRequest request, StreamObserver<Receipt> reply) {
      reply.onNext(Receipt.getDefaultInstance());
      reply.onCompleted();
    }

    @Override
    public void getLedger(GetLedgerRequest request, StreamObserver<Ledger> reply) {
      reply.onNext(Ledger.getDefaultInstance());
      reply.onCompleted();
    }
  }
}
