package io.financechain.client;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.TreeSet;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class IdempotencyKeysTest {
  @Test
  void keysAreUuidsOfVersion7InOrder() {
    List<String> keys = Stream.generate(IdempotencyKeys::next).limit(50_000).toList();
    assertThat(keys).isEqualTo(List.copyOf(new TreeSet<>(keys)));
    assertThat(
            keys.stream()
                .map(UUID::fromString)
                .map(key -> List.of(key.version(), key.variant()))
                .distinct())
        .containsExactly(List.of(7, 2));
  }
}
