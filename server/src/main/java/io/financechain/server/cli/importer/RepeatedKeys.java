package io.financechain.server.cli.importer;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.Hasher;
import com.google.common.hash.Hashing;
import com.google.common.primitives.ImmutableLongArray;
import io.financechain.server.refusal.Refusal;
import java.util.Arrays;

/**
 * Finds the keys that several rows of a file have. It keeps eight bytes of each key, and more only
 * of those that repeat.
 */
final class RepeatedKeys {
  private ImmutableLongArray.Builder all = ImmutableLongArray.builder();
  private long[] repeated = {};

  /** For each repeated key its first line, and the hashes of what that posts and says besides. */
  private long[] lines = {};

  private long[] payments = {};
  private long[] others = {};

  void add(String key) {
    all.add(hash(key));
  }

  /** Returns whether any key repeats, once all are added. */
  boolean finish() {
    long[] sorted = all.build().toArray();
    all = ImmutableLongArray.builder();
    Arrays.sort(sorted);
    int count = 0;
    for (int i = 1; i < sorted.length; i++) {
      if (sorted[i] == sorted[i - 1] && (count == 0 || sorted[count - 1] != sorted[i])) {
        sorted[count++] = sorted[i];
      }
    }
    repeated = Arrays.copyOf(sorted, count);
    lines = new long[count];
    payments = new long[count];
    others = new long[count];
    return count > 0;
  }

  boolean repeats(String key) {
    return repeated.length > 0 && Arrays.binarySearch(repeated, hash(key)) >= 0;
  }

  /**
   * Doubts a row that would pass for a repeat of an earlier one, though it says something else. One
   * that posts something else is the ledger's to refuse.
   */
  void check(Row row, Payment payment, Doubts doubts) {
    int index = Arrays.binarySearch(repeated, hash(payment.key()));
    if (index < 0) {
      return;
    }
    Hasher posted = Hashing.sha256().newHasher();
    FileKeys.hash(posted, payment);
    long posts = posted.hash().asLong();
    long says =
        row.others().stream()
            .filter(cell -> !cell.text().isEmpty() && !Column.isOfARefusal(cell.heading().text()))
            .mapToLong(cell -> hash(cell.heading().text() + "\n" + cell.text()))
            .sum();
    if (lines[index] == 0) {
      lines[index] = row.line();
      payments[index] = posts;
      others[index] = says;
    } else if (payments[index] == posts && others[index] != says) {
      doubts.add(
          row.line(),
          "it has the key %s of line %s, and so would not be paid, though its other cells differ"
              .formatted(Refusal.quote(payment.key()), lines[index]),
          "give it a key of its own if it is another payment",
          "--same-payments");
    }
  }

  private static long hash(String text) {
    return Hashing.farmHashFingerprint64().hashString(text, UTF_8).asLong();
  }
}
