package io.financechain.load.drivers;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import io.financechain.v1.TransferRequest;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import org.junit.jupiter.api.Test;

class WritingTest {
  @Test
  void keysAreUniqueAndOnlyOrderedOnesRise() {
    for (Shape.Keys kind : Shape.Keys.values()) {
      KeyWriter writer = new KeyWriter();
      List<String> keys = new ArrayList<>();
      while (keys.size() < 5000) {
        Bytes out = new Bytes();
        writer.write(kind, out);
        keys.add(new String(out.array, 0, out.size, US_ASCII));
      }
      assertThat(new HashSet<>(keys)).hasSameSizeAs(keys);
      assertThat(keys.get(0)).matches(kind == Shape.Keys.NAMED ? "order-[0-9]+" : "[0-9a-f-]{36}");
      assertThat(keys.equals(keys.stream().sorted().toList()))
          .isEqualTo(kind == Shape.Keys.ORDERED);
    }
  }

  @Test
  void aFieldOfAnyLengthIsWrittenAsProtobufWould() {
    for (int length : List.of(1, 127, 128, 1000)) {
      String id = "a".repeat(length);
      Bytes out = new Bytes();
      int start = out.begin(TransferRequest.ORIGIN_FIELD_NUMBER);
      out.put(Bytes.ascii(id));
      out.end(start);
      assertThat(Arrays.copyOf(out.array, out.size))
          .isEqualTo(TransferRequest.newBuilder().setOrigin(id).build().toByteArray());
    }
  }
}
