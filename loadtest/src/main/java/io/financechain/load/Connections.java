package io.financechain.load;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Suppliers;
import com.google.common.net.HostAndPort;
import io.financechain.client.LedgerClient;
import io.financechain.server.engine.Futures;
import io.financechain.server.refusal.Statuses;
import io.grpc.CallOptions;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.ManagedChannelBuilder;
import io.grpc.MethodDescriptor;
import io.grpc.protobuf.StatusProto;
import io.grpc.stub.ClientCalls;
import io.grpc.stub.StreamObserver;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.http.HttpClientAgent;
import io.vertx.core.http.HttpClientConnection;
import io.vertx.core.http.HttpConnectOptions;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.RequestOptions;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;

/** Makes callers of a server: over one gRPC channel, or each over an HTTP connection of its own. */
final class Connections implements AutoCloseable {
  final ManagedChannel channel;
  private final HostAndPort http;
  private final LedgerClient sdk;
  private final Vertx vertx = Vertx.vertx(new VertxOptions().setEventLoopPoolSize(1));
  private HttpClientAgent client = vertx.createHttpClient();

  /** A body for `/event`, and what to do if it is accepted. */
  record Event(String body, Runnable onAccepted) {}

  Connections(HostAndPort grpc, HostAndPort http) {
    this(grpc, http, channel(grpc));
  }

  /** Its channel's calls go to a named ledger. */
  Connections(HostAndPort grpc, HostAndPort http, String ledger) {
    this(grpc, http, builder(grpc).intercept(new LedgerNamer(ledger)).build());
  }

  private Connections(HostAndPort grpc, HostAndPort http, ManagedChannel channel) {
    this.channel = channel;
    this.http = http;
    this.sdk = LedgerClient.connect(grpc.toString());
  }

  static ManagedChannel channel(HostAndPort grpc) {
    return builder(grpc).build();
  }

  private static ManagedChannelBuilder<?> builder(HostAndPort grpc) {
    return Grpc.newChannelBuilderForAddress(
            grpc.getHost(), grpc.getPort(), InsecureChannelCredentials.create())
        .directExecutor()
        .disableRetry();
  }

  <Q, A> Driver.Caller unary(MethodDescriptor<Q, A> method, Supplier<Q> requests) {
    return grpc(method, requests, reply -> Counts.SUCCESS, 1);
  }

  Driver.Caller batches(int size, Supplier<Transfer> transfers) {
    return grpc(Batches.METHOD, () -> Batches.encode(size, transfers), counts -> counts, size);
  }

  /** A call is a loop of the SDK's `transferAsync`, which makes its own keys and batches. */
  Driver.Caller sdkLoops(int size, Supplier<Transfer> transfers) {
    return done -> {
      List<CompletableFuture<?>> sent = new ArrayList<>(size);
      for (int i = 0; i < size; i++) {
        Transfer transfer = transfers.get();
        sent.add(
            sdk.transferAsync(
                transfer.origin(), transfer.destination(), new BigDecimal(transfer.amount())));
      }
      Futures.then(
          CompletableFuture.allOf(sent.toArray(new CompletableFuture<?>[0])),
          (all, failure) -> {
            long failed = sent.stream().filter(CompletableFuture::isCompletedExceptionally).count();
            done.accept(new Counts(size - failed, 0, 0, failed));
          });
    };
  }

  /** The connection is made at the first call, so that a ramp of callers is one of connections. */
  Driver.Caller events(Shape.Keys keys, Supplier<Event> events) {
    Supplier<Future<HttpClientConnection>> connection =
        Suppliers.memoize(
            () ->
                client.connect(
                    new HttpConnectOptions().setHost(http.getHost()).setPort(http.getPort())));
    return done -> {
      Event event = events.get();
      RequestOptions options =
          new RequestOptions()
              .setMethod(HttpMethod.POST)
              .setURI("/event")
              .putHeader("Content-Type", "application/json")
              .putHeader("Idempotency-Key", keys.next());
      connection
          .get()
          .compose(open -> open.request(options))
          .compose(request -> request.send(event.body()))
          .compose(response -> response.body().map(response.statusCode()))
          .onComplete(
              status -> {
                Counts outcome =
                    status.succeeded() ? Counts.ofHttpStatus(status.result()) : Counts.ERROR;
                if (outcome.successes() > 0) {
                  event.onAccepted().run();
                }
                done.accept(outcome);
              });
    };
  }

  /** Closes the connections of the HTTP callers made so far. */
  void closeHttp() {
    client.close().await();
    client = vertx.createHttpClient();
  }

  private <Q, A> Driver.Caller grpc(
      MethodDescriptor<Q, A> method,
      Supplier<Q> requests,
      Function<A, Counts> count,
      int operations) {
    return done ->
        ClientCalls.asyncUnaryCall(
            channel.newCall(method, CallOptions.DEFAULT),
            requests.get(),
            new StreamObserver<>() {
              @Override
              public void onNext(A reply) {
                done.accept(count.apply(reply));
              }

              @Override
              public void onError(Throwable failure) {
                done.accept(
                    Counts.ofHttpStatus(
                            Statuses.httpCode(requireNonNull(StatusProto.fromThrowable(failure))))
                        .times(operations));
              }

              @Override
              public void onCompleted() {}
            });
  }

  @Override
  public void close() {
    sdk.close();
    channel.shutdownNow();
    vertx.close().await();
  }
}
