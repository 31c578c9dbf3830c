package io.financechain.server.ledger;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.financechain.server.fuzz.Target;
import io.financechain.server.refusal.RefusalException;
import java.math.BigDecimal;
import java.util.List;

/** An amount is taken at exactly its value, or refused. */
public final class AmountsTarget implements Target {
  @Override
  public List<byte[]> seeds() {
    return Target.texts(
        "0", "10.50", "+1.5e3", "12E-2", "1701411834604692317316873037158841057.27");
  }

  @Override
  public boolean takes(byte[] input) {
    String text = new String(input, UTF_8);
    try {
      String plain = Amounts.withoutExponent(text);
      Amounts.checkSyntax("amount", plain);
      Asset usd = Asset.of("USD", 2);
      Amount amount = usd.parse(plain);
      BigDecimal units = new BigDecimal(text).movePointRight(2);
      if (amount == null) {
        assertThat(units.stripTrailingZeros().scale() > 0 || units.toBigInteger().bitLength() > 127)
            .isTrue();
        return false;
      }
      assertThat(new BigDecimal(amount.units())).isEqualByComparingTo(units).isNotNegative();
      assertThat(usd.parse(usd.print(amount))).isEqualTo(amount);
      return true;
    } catch (RefusalException e) {
      return false;
    }
  }
}
