package io.financechain.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.math.BigDecimal;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SplitTest {
  private static List<BigDecimal> decimals(String words) {
    return Stream.of(words.split(" ", -1)).map(BigDecimal::new).toList();
  }

  @ParameterizedTest
  @CsvSource({
    "1, 2, 1 1 1, 0.34 0.33 0.33",
    "0.05, 2, 3 7, 0.02 0.03",
    "0.02, 2, 1 1 1 97, 0.01 0.00 0.00 0.01",
    "100, 0, 0 1 1 1, 0 34 33 33",
    "49.99, 2, 97.1 2.9, 48.55 1.44",
    "0, 3, 1 2, 0.000 0.000",
    "1E+3, 1, 1, 1000.0"
  })
  void eachPartIsRoundedDownAndTheRestGoesOutFromTheFirst(
      BigDecimal amount, int scale, String shares, String parts) {
    assertThat(Split.byShares(amount, scale, decimals(shares))).isEqualTo(decimals(parts));
  }

  @Test
  void thePartsAlwaysAddUp() {
    Random random = new Random(1);
    for (int i = 0; i < 1000; i++) {
      BigDecimal amount = BigDecimal.valueOf(random.nextLong() >>> 1, random.nextInt(19));
      long[] shares = random.longs(1 + random.nextInt(9), 1, Long.MAX_VALUE).toArray();

      assertThat(Split.byShares(amount, amount.scale(), shares).stream().reduce(BigDecimal::add))
          .hasValue(amount);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "-1, 2, 1, amount is negative",
    "0.001, 2, 1, more than 2 decimal places",
    "1E+999999999, 2, 1, too long",
    "1, 19, 1, scale must be",
    "1, 2, 2 -1, share is negative",
    "1, 2, 0 0, above zero"
  })
  void whatCannotBeSplitIsNamed(BigDecimal amount, int scale, String shares, String cause) {
    assertThatThrownBy(() -> Split.byShares(amount, scale, decimals(shares)))
        .hasMessageContaining(cause);
  }
}
