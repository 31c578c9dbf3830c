package io.financechain.server.store.index;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.financechain.server.ledger.Account;
import io.financechain.server.ledger.Amount;
import io.financechain.server.ledger.Asset;
import io.financechain.server.ledger.Settings;
import io.financechain.server.ledger.chain.Head;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.HexFormat;
import org.junit.jupiter.api.Test;

class HeadTableTest {
  private static final byte[] SALT = HexFormat.of().parseHex("aa".repeat(16));
  private static final byte[] HASH = HexFormat.of().parseHex("bb".repeat(32));

  private static Head head(Amount balance, Amount held, long count) {
    return new Head(
        new Account.Trial("a", Asset.of("USD", 2), Settings.DEFAULTS, balance, held, count, count),
        SALT,
        count,
        HASH);
  }

  private static Head read(byte[] row) {
    return new HeadTable(RecordTarget.only(Table.HEADS.key("a"), row)).find("a");
  }

  @Test
  void everyAmountAtTheEdgeOfABitComesBack() {
    for (int bits = 0; bits <= 127; bits++) {
      for (int offset = -1; offset <= (bits == 127 ? -1 : 1); offset++) {
        Amount amount = Amount.of(BigInteger.ONE.shiftLeft(bits).add(BigInteger.valueOf(offset)));
        Head head = head(Amount.ZERO.minus(amount), amount, amount.low() & Long.MAX_VALUE);

        assertThat(read(Vandal.rowOf(head))).usingRecursiveComparison().isEqualTo(head);
      }
    }
  }

  @Test
  void aRowIsAsDocumentedAndOneThatIsCutOffIsNamed() {
    byte[] row = Vandal.rowOf(head(Amount.of(-65), Amount.of(1), 3));

    assertThat(HexFormat.of().formatHex(row))
        .isEqualTo(
            "aa".repeat(16)
                + "bb".repeat(32)
                + "03 03 03 810100 0200 00 02 555344".replace(" ", ""));
    for (int length = 0; length < row.length - "USD".length(); length++) {
      byte[] cut = Arrays.copyOf(row, length);
      assertThatThrownBy(() -> read(cut))
          .hasMessage("the stored state of account \"a\" is damaged");
    }
  }
}
