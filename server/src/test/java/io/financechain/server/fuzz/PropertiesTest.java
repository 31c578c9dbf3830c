package io.financechain.server.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Ascii;
import com.google.common.primitives.Bytes;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Each fuzz target, for a moment and with seeded changes to its sound inputs. */
class PropertiesTest {
  private static final byte[] TELLING = "\0\u007f\"\\{}[],;.:-+eE09%=& \n".getBytes(UTF_8);
  private static final Map<String, Integer> FEWER =
      Map.of("exports", 40, "statements", 100, "imports", 500, "backups", 100);

  static Set<String> names() {
    return Fuzzer.TARGETS.keySet();
  }

  @ParameterizedTest
  @MethodSource("names")
  void soundInputsAreTakenAndNoChangeBreaksTheParser(String name) throws Exception {
    Target target = Fuzzer.TARGETS.get(name).get();
    List<byte[]> seeds = target.seeds();
    for (byte[] seed : seeds) {
      assertThat(target.takes(seed)).as(new String(seed, UTF_8)).isTrue();
    }
    Random random = new Random(1);
    int refused = 0;
    for (int round = 0; round < FEWER.getOrDefault(name, 3000); round++) {
      byte[] input = seeds.get(random.nextInt(seeds.size()));
      for (int changes = 1 + random.nextInt(3); changes > 0; changes--) {
        input = changed(input, random);
      }
      try {
        refused += target.takes(input) ? 0 : 1;
      } catch (Exception | AssertionError e) {
        throw new AssertionError(
            "round "
                + round
                + " fails on "
                + Ascii.truncate(HexFormat.of().formatHex(input), 600, "..."),
            e);
      }
    }
    assertThat(refused).isPositive();
  }

  private static byte[] changed(byte[] input, Random random) {
    int from = random.nextInt(input.length + 1);
    int to = Math.min(input.length, from + random.nextInt(3));
    byte[] put =
        switch (random.nextInt(4)) {
          case 0 -> new byte[0];
          case 1 -> new byte[] {(byte) random.nextInt()};
          case 2 -> new byte[] {TELLING[random.nextInt(TELLING.length)]};
          default -> Arrays.copyOfRange(input, Math.max(0, from - random.nextInt(30)), to);
        };
    return Bytes.concat(
        Arrays.copyOf(input, from), put, Arrays.copyOfRange(input, to, input.length));
  }
}
