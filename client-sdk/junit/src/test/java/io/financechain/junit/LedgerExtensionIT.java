package io.financechain.junit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.financechain.client.LedgerClient;
import io.financechain.client.NotFoundException;
import io.financechain.v1.Hold;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.RegisterExtension;

class LedgerExtensionIT {
  @Nested
  @ExtendWith(LedgerExtension.class)
  class WithParameters {
    @RepeatedTest(5)
    void eachTestHasAnEmptyLedgerAndAClockThatItMoves(LedgerClient ledger, LedgerClock clock) {
      assertThat(clock.instant()).isBefore(Instant.now().plusSeconds(1));
      assertThat(ledger.deposit("a", BigDecimal.TEN).sequence()).isEqualTo(1);
      long hold = ledger.placeHold("a", "b", BigDecimal.ONE, Duration.ofDays(7)).sequence();
      assertThat(ledger.hold(hold).status()).isEqualTo(Hold.Status.OPEN);
      clock.advance(Duration.ofDays(7));
      assertThat(ledger.hold(hold).status()).isEqualTo(Hold.Status.EXPIRED);
    }
  }

  @Nested
  class WithSettings {
    @RegisterExtension
    final LedgerExtension ledger =
        new LedgerExtension()
            .strict()
            .defaultAsset("EUR")
            .startingAt(Instant.parse("2020-02-29T12:00:00Z"));

    @Test
    void theServerHasThem() {
      assertThat(ledger.client().transaction(1).time()).isEqualTo("2020-02-29T12:00:00Z");
      assertThat(ledger.client().ledger().getDefaultAsset()).isEqualTo("EUR");
      assertThatThrownBy(() -> ledger.client().deposit("a", BigDecimal.TEN))
          .isInstanceOf(NotFoundException.class);
    }
  }

  @Test
  void theServersClassesAreNotOnTheClassPathAndABadSettingIsNamed() {
    assertThatThrownBy(() -> Class.forName("org.rocksdb.RocksDB"))
        .isInstanceOf(ClassNotFoundException.class);
    assertThatThrownBy(() -> new LedgerExtension().defaultAsset("NOPE").grpcAddress())
        .hasMessageContaining("NOPE");
  }
}
