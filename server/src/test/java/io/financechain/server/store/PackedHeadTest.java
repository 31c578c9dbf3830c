package io.financechain.server.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.ByteString;
import io.financechain.format.Sha256;
import io.financechain.server.ledger.Head;
import io.financechain.server.ledger.Settings;
import io.financechain.v1.AccountStatus;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PackedHeadTest {
  private static final ByteString HASH = Sha256.of(ByteString.EMPTY);

  @ParameterizedTest
  @ValueSource(ints = {0, 2, 18})
  void everyAmountAtTheEdgeOfAByteComesBack(int scale) {
    for (int bits = 0; bits <= 127; bits++) {
      for (int offset = -1; offset <= (bits == 127 ? -1 : 1); offset++) {
        BigInteger units = BigInteger.ONE.shiftLeft(bits).add(BigInteger.valueOf(offset));
        BigDecimal amount = new BigDecimal(units, scale);
        long count = units.longValue() & Long.MAX_VALUE;
        Settings settings =
            bits % 2 == 0
                ? Settings.defaults(scale)
                : new Settings(AccountStatus.FROZEN, amount, HASH, Map.of("k", "é"));
        Head head =
            new Head(
                "a",
                "GEM",
                HASH.substring(16),
                settings,
                amount.negate(),
                amount,
                count,
                count,
                count,
                HASH);

        assertThat(PackedHead.ofRow("a", PackedHead.of(head).row()).unpack()).isEqualTo(head);
      }
    }
  }

  @Test
  void aRowIsAsDocumentedAndOneThatIsCutOffIsNamed() {
    Head head =
        new Head(
            "a",
            "USD",
            ByteString.fromHex("aa"),
            Settings.defaults(2),
            new BigDecimal("-1.29"),
            new BigDecimal("1.28"),
            0,
            1,
            256,
            ByteString.fromHex("bbcc"));
    byte[] row = PackedHead.of(head).row();

    assertThat(HexFormat.of().formatHex(row))
        .isEqualTo("02 020100 0101 00 02ff7f 020080 03555344 01aa 02bbcc".replace(" ", ""));
    for (int length = 0; length < row.length; length++) {
      byte[] cut = Arrays.copyOf(row, length);
      assertThatThrownBy(() -> PackedHead.ofRow("a", cut))
          .hasMessage("the stored state of account \"a\" is damaged");
    }
  }
}
