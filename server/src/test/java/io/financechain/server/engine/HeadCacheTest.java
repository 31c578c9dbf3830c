package io.financechain.server.engine;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import io.financechain.format.Sha256;
import io.financechain.server.ledger.Amounts;
import io.financechain.server.ledger.Head;
import io.financechain.server.ledger.Settings;
import io.financechain.server.store.PackedHead;
import io.financechain.v1.AccountStatus;
import java.math.BigDecimal;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import java.util.function.IntConsumer;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HeadCacheTest {
  @ParameterizedTest
  @ValueSource(longs = {0, 100, 700, 5_000, 70_000, 3 << 20})
  void itGivesTheLastHeadOrNoneAndNeverAnOlderOne(long budgetBytes) {
    Random random = new Random(budgetBytes);
    HeadCache cache = new HeadCache(budgetBytes);
    Map<String, Head> last = new HashMap<>();
    for (int step = 1; step <= 60_000; step++) {
      String id = "é" + random.nextInt(1 << random.nextInt(14));
      PackedHead found = cache.get(id);
      if (found != null) {
        assertThat(found.unpack()).isEqualTo(last.get(id));
      }
      last.put(id, head(id, step, random.nextInt(20) == 0 ? random.nextInt(4000) : 0));
      cache.put(id, PackedHead.of(last.get(id)));
    }
  }

  @Test
  void itKeepsNearlyAllThatFitsAndNoMore() {
    HeadCache cache = new HeadCache(2 << 20);
    IntConsumer put = i -> cache.put("a" + i, PackedHead.of(head("a" + i, i, 0)));
    IntPredicate has = i -> cache.get("a" + i) != null;

    IntStream.range(0, 10_000).forEach(put);
    assertThat(IntStream.range(0, 10_000).filter(has).count()).isGreaterThan(9_900);

    IntStream.range(10_000, 100_000).forEach(put);
    assertThat(IntStream.range(0, 50_000).filter(has)).isEmpty();
    assertThat(IntStream.range(99_000, 100_000).filter(has).count()).isGreaterThan(990);
  }

  private static Head head(String id, long sequence, int noteLength) {
    BigDecimal zero = Amounts.zero(2);
    Map<String, String> metadata =
        noteLength == 0 ? Map.of() : Map.of("note", "x".repeat(noteLength));
    ByteString hash = Sha256.of(ByteString.copyFromUtf8(id + sequence));
    Settings settings = new Settings(AccountStatus.ACTIVE, zero, ByteString.EMPTY, metadata);
    return new Head(
        id,
        "USD",
        hash.substring(16),
        settings,
        BigDecimal.valueOf(sequence, 2),
        zero,
        0,
        sequence,
        sequence,
        hash);
  }
}
