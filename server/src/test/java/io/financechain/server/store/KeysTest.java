package io.financechain.server.store;

import static io.financechain.server.Items.deposit;
import static io.financechain.server.Items.keyed;
import static io.financechain.server.Items.withdraw;
import static org.assertj.core.api.Assertions.assertThat;

import io.financechain.server.Cli;
import io.financechain.server.TestServer;
import io.financechain.server.files.Disk;
import io.financechain.v1.BatchItem;
import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A key gets its first answer again, wherever its fingerprint is and whatever shares it. */
class KeysTest {
  @RegisterExtension final TestServer server = new TestServer();

  private static List<BatchItem> deposits(int from, int to, String amount) {
    return IntStream.range(from, to).mapToObj(i -> keyed("k" + i, deposit("a", amount))).toList();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 6, 64})
  void keysThatCollideStayApart(int fingerprintBits) throws IOException {
    server.stop();
    Disk.deleteTree(server.data());
    server.fingerprintBits = fingerprintBits;
    server.tailBlocks = 40;
    server.start();
    List<BatchItem> refused =
        IntStream.range(0, 30).mapToObj(i -> keyed("r" + i, withdraw("a", "500"))).toList();
    server.batch(deposits(0, 100, "1"));
    server.batch(refused);
    server.sendAll(deposits(100, 120, "100").stream());

    for (int start = 0; start < 2; start++) {
      assertThat(server.batch(deposits(0, 100, "1")))
          .extracting(result -> result.getReceipt().getSequence())
          .isEqualTo(LongStream.rangeClosed(1, 100).boxed().toList());
      assertThat(server.batch(deposits(90, 120, "2")))
          .extracting(TestServer::outcome)
          .containsOnly("IDEMPOTENCY_KEY_REUSED");
      assertThat(server.batch(refused))
          .extracting(TestServer::outcome)
          .containsOnly("INSUFFICIENT_FUNDS");
      assertThat(server.write(keyed("new" + start, deposit("a", "1"))).getReplayed()).isFalse();
      server.restart();
    }

    assertThat(server.balance("a")).isEqualTo("2102.00");
    server.stop();
    assertThat(Cli.run("verify", "--data", server.data()).out()).contains("122 transactions");
  }

  /** The first filter is for 16,384 keys, so this outgrows it while writes go on. */
  @ParameterizedTest
  @ValueSource(longs = {0, 1 << 20})
  void noKeyIsForgottenWhenTheFilterGrowsOrCannot(long filterBytes) {
    server.filterBytes = filterBytes;
    server.tailBlocks = 5000;
    server.restart();
    server.attempt(keyed("refused", withdraw("nobody", "1")));
    for (int from = 0; from < 20_000; from += 1000) {
      server.batch(deposits(from, from + 1000, "1"));
    }

    for (int from = 0; from < 20_000; from += 4000) {
      assertThat(server.batch(deposits(from, from + 4000, "1")))
          .allMatch(result -> result.getReceipt().getReplayed());
    }
    assertThat(server.attempt(keyed("refused", deposit("a", "1"))))
        .isEqualTo("IDEMPOTENCY_KEY_REUSED");
  }

  @Test
  void aTransactionTakesThePlaceOfTheRefusalsUnderItsKey() {
    assertThat(server.attempt(keyed("mended", deposit("a", "1.001")))).isEqualTo("INVALID_AMOUNT");
    assertThat(server.attempt(keyed("open", deposit("a", "1.001")))).isEqualTo("INVALID_AMOUNT");
    server.write(keyed("mended", deposit("a", "1")));
    server.restart();

    assertThat(server.attempt(keyed("mended", deposit("a", "1.001"))))
        .isEqualTo("IDEMPOTENCY_KEY_REUSED");
    assertThat(server.attempt(keyed("open", deposit("a", "1.001")))).isEqualTo("INVALID_AMOUNT");
  }
}
