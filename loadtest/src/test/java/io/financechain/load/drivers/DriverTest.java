package io.financechain.load.drivers;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;

class DriverTest {
  @Test
  void aFixedRateChargesAStallToEveryCallThatItDelayed() throws IOException {
    AtomicBoolean first = new AtomicBoolean(true);
    Caller stallsOnce =
        new Caller() {
          @Override
          void call(EventLoop loop) {
            Executor answering =
                first.getAndSet(false)
                    ? CompletableFuture.delayedExecutor(300, TimeUnit.MILLISECONDS, loop::execute)
                    : loop::execute;
            answering.execute(() -> end(Counts.SUCCESS));
          }
        };
    Driver.Phase phase =
        Driver.measure(
            Shape.DEFAULT.withLength(0, 60, 100).withPace(1000, 0, 0), List.of(stallsOnce));

    assertThat(phase.counts().successes()).isEqualTo(100);
    // The last call was due after 99 ms, and could not start before 300 ms.
    assertThat(phase.latencyNanos().getMinValue())
        .isGreaterThan(TimeUnit.MILLISECONDS.toNanos(200));
  }
}
