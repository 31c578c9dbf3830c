package io.financechain.server.store;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class DiskWatchTest {
  private final DiskWatch watch = new DiskWatch();
  private final DiskWatch.Timer timer = watch.timer("the ledger eu");

  @Test
  void aDiskThatIsAlwaysBusyDoesNotHang() {
    for (int i = 0; i < 100; i++) {
      int length = i % 2 == 0 ? DiskWatch.ROUNDS_OF_A_STALL : DiskWatch.ROUNDS_OF_A_SLOW_WRITE;
      timer.time(() -> rounds(length));
      assertThat(timer.stall()).isNull();
    }
  }

  @Test
  void oneThatCrawlsDoes() {
    timer.time(() -> rounds(DiskWatch.ROUNDS_OF_A_SLOW_WRITE + 1));
    for (int i = 0; i < 10; i++) {
      rounds(5);
      assertThat(timer.stall() != null).isEqualTo(i > 0);
      timer.time(() -> rounds(DiskWatch.ROUNDS_OF_A_SLOW_WRITE + 1));
    }
  }

  @Test
  void aLongWriteIsAStallUntilTheDiskHasBeenSoundAsLong() {
    timer.time(
        () -> {
          rounds(DiskWatch.ROUNDS_OF_A_STALL + 6);
          assertThat(timer.stall())
              .isEqualTo("its disk hangs: a write to the ledger eu has taken 5 s");
          assertThat(watch.longestWaitSeconds()).isEqualTo(5);
        });
    rounds(DiskWatch.ROUNDS_OF_A_STALL);
    assertThat(timer.stall()).isNotNull();
    assertThat(watch.longestWaitSeconds()).isZero();
    rounds(1);
    assertThat(timer.stall()).isNull();
  }

  private void rounds(int count) {
    for (int i = 0; i < count; i++) {
      watch.round();
    }
  }
}
