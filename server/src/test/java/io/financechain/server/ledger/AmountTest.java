package io.financechain.server.ledger;

import static org.assertj.core.api.Assertions.assertThat;

import io.financechain.server.ledger.chain.Buffer;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AmountTest {
  /** Each power of two and of ten that fits, with its neighbours, on both sides of zero. */
  static List<BigInteger> edges() {
    return IntStream.rangeClosed(0, 127)
        .boxed()
        .flatMap(n -> Stream.of(BigInteger.TWO.pow(n), BigInteger.TEN.pow(n)))
        .flatMap(n -> Stream.of(n.subtract(BigInteger.ONE), n, n.add(BigInteger.ONE)))
        .flatMap(n -> Stream.of(n, n.negate()))
        .filter(n -> n.bitLength() < 128)
        .toList();
  }

  @Test
  void sumsAndOrderAreThoseOfIntegers() {
    List<String> wrong = new ArrayList<>();
    for (BigInteger one : edges()) {
      for (BigInteger other : edges()) {
        Amount a = Amount.of(one);
        Amount b = Amount.of(other);
        Amount sum = Amount.of(one.add(other));
        Amount difference = Amount.of(one.subtract(other));
        if (a.overflowsWith(b) != (sum == null)
            || (sum != null && !sum.equals(a.plus(b)))
            || (difference != null && !difference.equals(a.minus(b)))
            || Integer.signum(a.compareTo(b)) != one.compareTo(other)) {
          wrong.add(one + " and " + other);
        }
      }
    }
    assertThat(wrong).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2, 17, 18})
  void eachIsPrintedAndReadAsItsDecimal(int scale) {
    Asset asset = Asset.of("GEM", scale);
    for (BigInteger units : edges()) {
      Amount amount = Amount.of(units);
      BigDecimal decimal = new BigDecimal(units, scale);
      Buffer printed = new Buffer(0);
      printed.putAmount(amount, asset);

      assertThat(printed.slice(0, printed.size()).toStringUtf8())
          .isEqualTo(decimal.toPlainString())
          .isEqualTo(asset.print(amount));
      if (units.signum() >= 0) {
        assertThat(asset.parse(decimal.toPlainString()))
            .isEqualTo(asset.parse("0" + decimal.stripTrailingZeros().toPlainString()))
            .isEqualTo(asset.parse(decimal.setScale(scale + 2).toPlainString()))
            .isEqualTo(amount);
        assertThat(asset.parse(decimal.setScale(scale + 1).toPlainString() + "1")).isNull();
      }
    }
    assertThat(asset.parse(new BigDecimal(BigInteger.TWO.pow(127), scale).toPlainString()))
        .isNull();
  }
}
