package io.financechain.server.engine;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class KeyClaimsTest {
  @ParameterizedTest
  @ValueSource(ints = {0, 60})
  void itIsAMapAlsoWhenManyShareASlot(int sameFirstBits) {
    Random random = new Random(sameFirstBits);
    List<Long> pool =
        random.longs(300).map(bits -> bits | ~(-1L >>> sameFirstBits)).boxed().toList();
    KeyClaims claims = new KeyClaims();
    Map<Long, Segment> model = new HashMap<>();
    for (int step = 0; step < 20_000; step++) {
      long fingerprint = pool.get(random.nextInt(pool.size()));
      assertThat(claims.holder(fingerprint)).isSameAs(model.get(fingerprint));
      if (model.remove(fingerprint) != null) {
        claims.remove(fingerprint);
      } else {
        model.put(fingerprint, new Segment(null, null, 0));
        claims.add(fingerprint, model.get(fingerprint));
      }
    }
  }
}
