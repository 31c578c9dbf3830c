package io.financechain.server.sdk;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import com.google.protobuf.Any;
import com.google.protobuf.util.Durations;
import com.google.rpc.Code;
import com.google.rpc.ErrorInfo;
import com.google.rpc.RetryInfo;
import com.google.rpc.Status;
import io.financechain.client.LedgerClient;
import io.financechain.client.UnavailableException;
import io.financechain.v1.BatchRequest;
import io.financechain.v1.BatchResponse;
import io.financechain.v1.ErrorReason;
import io.financechain.v1.LedgerServiceGrpc;
import io.grpc.Server;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import io.grpc.protobuf.StatusProto;
import io.grpc.stub.StreamObserver;
import java.io.IOException;
import java.math.BigDecimal;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;

/** The SDK against a server that says when to come back. */
class RetryDelayTest {
  private final List<Long> arrivals = new CopyOnWriteArrayList<>();

  @Test
  void aWriteWaitsAsLongAsItIsAskedAndNeverPastItsTimeout() throws IOException {
    Server busy =
        NettyServerBuilder.forAddress(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0))
            .addService(
                new LedgerServiceGrpc.LedgerServiceImplBase() {
                  @Override
                  public void batch(BatchRequest request, StreamObserver<BatchResponse> reply) {
                    arrivals.add(System.nanoTime());
                    reply.onError(
                        overloaded(
                            arrivals.size() == 1
                                ? Durations.fromMillis(700)
                                : Durations.MAX_VALUE));
                  }
                })
            .build()
            .start();
    try (LedgerClient ledger =
        LedgerClient.builder("127.0.0.1:" + busy.getPort())
            .timeout(Duration.ofMinutes(1))
            .build()) {
      UnavailableException failure =
          catchThrowableOfType(
              UnavailableException.class, () -> ledger.deposit("a", BigDecimal.ONE));

      assertThat(failure.reason()).isEqualTo(ErrorReason.OVERLOADED);
      assertThat(arrivals).hasSize(2);
      assertThat(Duration.ofNanos(arrivals.get(1) - arrivals.get(0)))
          .isGreaterThanOrEqualTo(Duration.ofMillis(700));
      assertThat(Duration.ofNanos(System.nanoTime() - arrivals.get(1)))
          .isLessThan(Duration.ofSeconds(30));
    } finally {
      busy.shutdownNow();
    }
  }

  private static Exception overloaded(com.google.protobuf.Duration delay) {
    return StatusProto.toStatusRuntimeException(
        Status.newBuilder()
            .setCode(Code.RESOURCE_EXHAUSTED_VALUE)
            .addDetails(Any.pack(ErrorInfo.newBuilder().setReason("OVERLOADED").build()))
            .addDetails(Any.pack(RetryInfo.newBuilder().setRetryDelay(delay).build()))
            .build());
  }
}
