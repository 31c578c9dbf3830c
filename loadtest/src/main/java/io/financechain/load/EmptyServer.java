package io.financechain.load;

import io.financechain.v1.GetLedgerRequest;
import io.financechain.v1.Ledger;
import io.financechain.v1.LedgerServiceGrpc;
import io.financechain.v1.Receipt;
import io.financechain.v1.TransferRequest;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import io.grpc.stub.StreamObserver;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;

/** The server's two transports, with handlers that read a request and answer with nothing. */
@Command(name = "empty-server", hidden = true)
final class EmptyServer implements Callable<Integer> {
  @Override
  public Integer call() throws IOException, InterruptedException {
    InetAddress loopback = InetAddress.getLoopbackAddress();
    io.grpc.Server grpc =
        NettyServerBuilder.forAddress(new InetSocketAddress(loopback, 0))
            .directExecutor()
            .addService(new Handlers())
            .build()
            .start();
    HttpServer http =
        Vertx.vertx()
            .createHttpServer()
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
