package io.financechain.load.faults;

import static com.google.common.base.Preconditions.checkState;

import com.google.common.collect.Iterators;
import com.google.protobuf.ByteString;
import io.financechain.format.Limits;
import io.financechain.load.servers.ServerProcess;
import io.financechain.v1.BatchResponse;
import io.financechain.v1.LedgerServiceGrpc;
import io.grpc.CallOptions;
import io.grpc.ManagedChannel;
import io.grpc.MethodDescriptor;
import io.grpc.StatusRuntimeException;
import io.grpc.stub.ClientCalls;
import java.io.InputStream;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** Sends requests that are too large or too deep to both ports, in turn, until it is finished. */
final class BadRequests implements AutoCloseable {
  private static final long PAUSE_MILLIS = 100;
  private static final MethodDescriptor<ByteString, BatchResponse> RAW_BATCH =
      LedgerServiceGrpc.getBatchMethod().toBuilder(
              new MethodDescriptor.Marshaller<ByteString>() {
                @Override
                public InputStream stream(ByteString request) {
                  return request.newInput();
                }

                @Override
                public ByteString parse(InputStream stream) {
                  throw new UnsupportedOperationException();
                }
              },
              LedgerServiceGrpc.getBatchMethod().getResponseMarshaller())
          .build();

  private final ServerProcess server;
  private final HttpClient http =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
  private final Map<String, Integer> answers = new TreeMap<>();
  private final ScheduledExecutorService sender = Executors.newSingleThreadScheduledExecutor();
  private final ScheduledFuture<?> sending;

  BadRequests(ServerProcess server) {
    this.server = server;
    String nested = "{\"x\":" + "[".repeat(60_000);
    Iterator<Supplier<String>> requests =
        Iterators.cycle(
            List.of(
                () -> post("/v1/batch", " ".repeat(Limits.MESSAGE_BYTES + 1)),
                () -> post("/v1/batch", "{\"items\":[" + "{},".repeat(1_000_000) + "{}]}"),
                () -> post("/event", nested),
                () -> post("/event", nested.repeat(2)),
                () -> call(ByteString.copyFrom(new byte[Limits.MESSAGE_BYTES + 1])),
                // Two million empty items, and then groups that open and never close.
                () -> call(ByteString.copyFromUtf8("\n\0".repeat(2_000_000))),
                () -> call(ByteString.copyFromUtf8("+".repeat(100_000)))));
    sending =
        sender.scheduleWithFixedDelay(
            () -> answers.merge(requests.next().get(), 1, Integer::sum),
            0,
            PAUSE_MILLIS,
            TimeUnit.MILLISECONDS);
  }

  /** Returns how often each answer came, or throws if one was no refusal. */
  Map<String, Integer> finish() throws InterruptedException {
    checkState(!sending.isDone(), "a bad request got no answer");
    sender.shutdown();
    checkState(sender.awaitTermination(1, TimeUnit.MINUTES), "a bad request was never answered");
    checkState(
        Set.of("400", "413", "429", "INVALID_ARGUMENT", "RESOURCE_EXHAUSTED")
            .containsAll(answers.keySet()),
        "bad requests were answered %s",
        answers);
    return answers;
  }

  @Override
  public void close() {
    sender.shutdownNow();
  }

  private String post(String path, String body) {
    HttpRequest request =
        HttpRequest.newBuilder(URI.create("http://" + server.http + path))
            .POST(HttpRequest.BodyPublishers.ofString(body))
            .build();
    return Integer.toString(
        http.sendAsync(request, HttpResponse.BodyHandlers.discarding()).join().statusCode());
  }

  private String call(ByteString request) {
    ManagedChannel channel = ServerProcess.channelTo(server.grpc).build();
    try {
      ClientCalls.blockingUnaryCall(channel, RAW_BATCH, CallOptions.DEFAULT, request);
      return "OK";
    } catch (StatusRuntimeException e) {
      return e.getStatus().getCode().name();
    } finally {
      channel.shutdownNow();
    }
  }
}
