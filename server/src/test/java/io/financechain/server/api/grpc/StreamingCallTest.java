package io.financechain.server.api.grpc;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import io.financechain.server.access.Caller;
import io.financechain.server.api.auth.Authenticator;
import io.financechain.server.api.limits.Buffers;
import io.financechain.server.api.limits.Capacity;
import io.financechain.server.api.metrics.Meters;
import io.financechain.server.api.metrics.Traces;
import io.financechain.v1.Transaction;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.ServerCall;
import io.grpc.Status;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class StreamingCallTest {
  /** A transport with room for a set number of messages. */
  private static final class Transport extends ServerCall<Void, Transaction> {
    final List<Long> received = new ArrayList<>();
    int room;

    @Override
    public boolean isReady() {
      return room > 0;
    }

    @Override
    public void sendMessage(Transaction message) {
      room--;
      received.add(message.getSequence());
    }

    @Override
    public void sendHeaders(Metadata headers) {}

    @Override
    public void request(int count) {}

    @Override
    public void close(Status status, Metadata trailers) {}

    @Override
    public boolean isCancelled() {
      return false;
    }

    @Override
    public MethodDescriptor<Void, Transaction> getMethodDescriptor() {
      return null;
    }
  }

  /** It never runs dry, and its pages have two messages. */
  private static final class Endless implements Source<Transaction> {
    long made;

    @Override
    public CompletableFuture<Void> awaitMore() {
      return completedFuture(null);
    }

    @Override
    public CompletableFuture<Source.Page<Transaction>> next(Caller caller, Buffers.Share memory) {
      return completedFuture(
          new Source.Page<>(
              Stream.generate(() -> Transaction.newBuilder().setSequence(++made).build())
                  .limit(2)
                  .toList(),
              false));
    }
  }

  @Test
  void itReadsOnePageAheadOfWhatTheTransportHasRoomFor() {
    try (Meters meters = new Meters();
        CallGate gate =
            new CallGate(
                new Authenticator(null, null, InstantSource.system()),
                Capacity.DEFAULT,
                new Buffers(1 << 20),
                meters,
                new Traces(null))) {
      Transport transport = new Transport();
      Endless source = new Endless();
      StreamingCall<String, Transaction> streaming =
          new StreamingCall<>(
              new Call<>(gate, transport, new Metadata()), new Streams(1), request -> source);

      streaming.act("", () -> "");
      assertThat(transport.received).isEmpty();
      assertThat(source.made).isEqualTo(2);

      transport.room = 10_001;
      streaming.onReady();
      assertThat(transport.received).isEqualTo(LongStream.rangeClosed(1, 10_001).boxed().toList());
      assertThat(source.made).isEqualTo(10_002);
    }
  }
}
