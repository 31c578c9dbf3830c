package io.financechain.load.drivers;

import com.google.common.net.HostAndPort;
import io.financechain.client.LedgerClient;
import io.financechain.load.servers.ServerProcess;
import io.financechain.v1.BatchRequest;
import io.financechain.v1.LedgerServiceGrpc;
import io.grpc.ManagedChannel;
import io.grpc.MethodDescriptor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.LongConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Makes callers of one ledger of a server. Those of gRPC share a connection, and those of HTTP have
 * one each.
 */
public final class Connections implements AutoCloseable {
  /** For set-ups and checks, which are outside the timing. */
  public final ManagedChannel channel;

  public final KeyWriter keys = new KeyWriter();

  private final HostAndPort grpc;
  private final HostAndPort http;
  private final byte[] ledgerField;
  private final GrpcConnection connection;
  private final List<EventCaller> httpCallers = new ArrayList<>();
  private @Nullable LedgerClient sdk;

  /** Writes a new request, or a part of one, at each call. */
  public interface Request {
    void write(Bytes out);
  }

  /** Writes a new body for `/event` at each call. */
  public interface Event {
    /** Returns the money that it brings into the ledger if it is accepted. */
    long write(Bytes out);
  }

  public Connections(HostAndPort grpc, HostAndPort http) {
    this(grpc, http, "");
  }

  /** Its gRPC calls go to a named ledger. */
  public Connections(HostAndPort grpc, HostAndPort http, String ledger) {
    LedgerNamer namer = new LedgerNamer(ledger);
    this.channel = ServerProcess.channelTo(grpc).intercept(namer).build();
    this.grpc = grpc;
    this.http = http;
    this.ledgerField = namer.field().toByteArray();
    this.connection = new GrpcConnection(grpc);
  }

  public Caller unary(MethodDescriptor<?, ?> method, Request request) {
    return grpc(method, 0, request);
  }

  /** A call is a batch of so many writes, each in the given field of its item. */
  public Caller batches(int size, int field, Request write) {
    return grpc(
        LedgerServiceGrpc.getBatchMethod(),
        size,
        out -> {
          for (int i = 0; i < size; i++) {
            int item = out.begin(BatchRequest.ITEMS_FIELD_NUMBER);
            int request = out.begin(field);
            write.write(out);
            out.end(request);
            out.end(item);
          }
        });
  }

  /** A call is a loop of writes through the SDK, which makes its own keys and batches. */
  public Caller sdkLoops(int size, Function<LedgerClient, CompletableFuture<?>> write) {
    if (sdk == null) {
      sdk = LedgerClient.connect(grpc.toString());
    }
    LedgerClient client = sdk;
    return new Caller() {
      @Override
      @SuppressWarnings("FutureReturnValueIgnored") // A failure shows as a call never answered.
      void call(EventLoop loop) {
        CompletableFuture<?>[] sent = new CompletableFuture<?>[size];
        Arrays.setAll(sent, i -> write.apply(client));
        CompletableFuture.allOf(sent)
            .whenCompleteAsync(
                (all, failure) -> {
                  long failed =
                      Stream.of(sent).filter(CompletableFuture::isCompletedExceptionally).count();
                  end(new Counts(size - failed, 0, 0, failed));
                },
                loop::execute);
      }
    };
  }

  /** The money that accepted events bring in is told to `entered`. */
  public Caller events(Shape.Keys kind, Event event, LongConsumer entered) {
    EventCaller caller = new EventCaller(http, out -> keys.write(kind, out), event, entered);
    httpCallers.add(caller);
    return caller;
  }

  /** Closes the connections of the HTTP callers. Each makes a new one at its next call. */
  public void closeHttp() {
    httpCallers.forEach(EventCaller::close);
  }

  @Override
  public void close() {
    if (sdk != null) {
      sdk.close();
    }
    channel.shutdownNow();
    connection.close();
    closeHttp();
  }

  private Caller grpc(MethodDescriptor<?, ?> method, int batchSize, Request request) {
    return new GrpcCaller(
        connection,
        method.getFullMethodName(),
        batchSize,
        out -> {
          request.write(out);
          out.put(ledgerField);
        });
  }
}
