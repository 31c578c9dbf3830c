package io.financechain.server.store.index;

import static org.assertj.core.api.Assertions.assertThat;

import io.financechain.server.ledger.Pairs;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class AccountCacheTest {
  private final AccountCache<AccountCache.Entry> cache = new AccountCache<>();

  private void use(String id, long use) {
    AccountCache.Entry entry = cache.find(id);
    if (entry == null) {
      entry = new AccountCache.Entry(id, null);
      cache.add(entry);
    }
    entry.lastUse = use;
  }

  @Test
  void whatIsNotStoredYetStaysWhateverTheBound() {
    IntStream.rangeClosed(1, 1000).forEach(i -> use("a" + i, i));

    cache.trimTo(0, 900);

    assertThat(IntStream.rangeClosed(1, 1000).filter(i -> cache.find("a" + i) != null))
        .containsExactlyElementsOf(IntStream.rangeClosed(901, 1000).boxed().toList());
    cache.trimTo(0, 1000);
    assertThat(cache.size()).isZero();
  }

  @Test
  void itKeepsWhatFitsAndPrefersWhatIsInUse() {
    int misses = 0;
    for (int use = 1; use <= 50_000; use++) {
      misses += cache.find("hot" + use % 100) == null ? 1 : 0;
      use("hot" + use % 100, use);
      use("cold" + use, use);
      cache.trimTo(1 << 20, use);
    }

    assertThat(cache.size()).isBetween(4500, 4800);
    assertThat(misses).isLessThan(1000);
  }

  @Test
  void largeSettingsTakeTheRoomOfManyAccounts() {
    for (int use = 1; use <= 1000; use++) {
      use("a" + use, use);
      cache.allowForSettings(cache.find("a" + use), Pairs.of(Map.of("k", "v".repeat(4000))));
      cache.trimTo(1 << 20, use);
    }

    assertThat(cache.size()).isBetween(100, 130);
  }
}
