package io.financechain.load.faults;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import io.financechain.load.faults.UnsyncedWrites.Loss;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.HashSet;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;

/** A letter stands for half a sector that is full of it, and a dot for one of zeros. */
class UnsyncedWritesTest {
  private static final int HALF = 256;
  private static final int HEADER = 24;

  private final ByteBuffer undo =
      ByteBuffer.allocate(1 << 16).order(ByteOrder.nativeOrder()).position(HEADER);
  private String file = "";

  @Test
  void anAppendLosesItsLengthOrItsSectorsButNothingSynced() {
    file = "s";
    write(1, "aaa");

    assertThat(outcomes(Loss.DROPPED)).containsExactly("s");
    assertThat(outcomes(Loss.ZEROED)).containsExactly("s...");
    assertThat(outcomes(Loss.TORN)).containsOnly("s", "s...", "sa..", "s.aa", "saaa");
  }

  @Test
  void anOverwrittenSectorIsAsItWasAtSomeMoment() {
    file = "ss";
    write(0, "a");
    write(1, "b");
    write(0, "c");

    assertThat(outcomes(Loss.DROPPED)).containsExactly("ss");
    assertThat(outcomes(Loss.TORN)).containsOnly("ss", "as", "ab", "cb");
  }

  @Test
  void aFileThatIsFilledAheadOfItsWritesKeepsItsSyncedLength() {
    file = "s...";
    write(1, "aa");

    assertThat(outcomes(Loss.DROPPED)).containsExactly("s...");
    assertThat(outcomes(Loss.TORN)).containsOnly("s...", "sa..", "s.a.", "saa.");
  }

  @Test
  void whatWasTruncatedDoesNotComeBack() {
    file = "ssss";
    write(2, "aa");
    file = "ss";
    write(2, "bb");

    assertThat(outcomes(Loss.DROPPED)).containsExactly("ss");
    assertThat(outcomes(Loss.TORN)).containsOnly("ss", "ss..", "ssbb");
  }

  @Test
  void aLongAppendCanEndAtAPage() {
    write(0, "a".repeat(20));

    assertThat(outcomes(Loss.TORN).stream().map(left -> left.length() * HALF))
        .containsOnly(0, 4096, 20 * HALF);
  }

  /** Records a write as the library does. */
  private void write(int at, String halves) {
    int end = Math.min(file.length(), at + halves.length());
    undo.putLong((long) at * HALF)
        .putLong((long) halves.length() * HALF)
        .putLong((long) file.length() * HALF)
        .put(bytes(file.substring(at, end)));
    undo.putLong(0, HEADER).putLong(Long.BYTES, undo.position());
    file = file.substring(0, at) + halves + file.substring(end);
  }

  private Set<String> outcomes(Loss loss) {
    Random random = new Random(1);
    Set<String> outcomes = new HashSet<>();
    for (int i = 0; i < 300; i++) {
      byte[] left = UnsyncedWrites.parse(undo.array()).lose(bytes(file), loss, random);
      StringBuilder halves = new StringBuilder();
      for (int at = 0; at < left.length; at += HALF) {
        halves.append(left[at] == 0 ? '.' : (char) left[at]);
      }
      assertThat(left).isEqualTo(bytes(halves.toString()));
      outcomes.add(halves.toString());
    }
    return outcomes;
  }

  private static byte[] bytes(String halves) {
    return halves.replace('.', '\0').replaceAll("(?s).", "$0".repeat(HALF)).getBytes(US_ASCII);
  }
}
