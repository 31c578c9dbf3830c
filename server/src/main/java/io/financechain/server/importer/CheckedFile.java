package io.financechain.server.importer;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Strings;
import com.google.common.hash.Hasher;
import com.google.common.hash.Hashing;
import com.google.common.primitives.Ints;
import io.financechain.format.Canonical;
import io.financechain.server.refusal.RefusalException;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.LongConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A file whose every row is well formed.
 *
 * <p>The keys of its rows come from what the rows post, not from their bytes. So saving it again in
 * another encoding, with other delimiters or with other notes beside them posts nothing twice.
 * docs/formats.md gives the recipe, which can never change.
 */
public final class CheckedFile {
  private static final int MAX_NAMED_LINES = 50;
  private static final int KEY_HASH_DIGITS = 32;

  final Layout layout;
  final Mark mark;

  private final Hasher content = Hashing.sha256().newHasher();
  private final List<String> problems = new ArrayList<>();
  private final Set<String> ignored = new TreeSet<>();
  private final List<String> notes = new ArrayList<>();
  private String keyPrefix = "";
  private long rows;
  private long badRows;
  private long rowsWithOwnKeys;
  private BigDecimal sum = BigDecimal.ZERO;

  private CheckedFile(Layout layout, Mark mark) {
    this.layout = layout;
    this.mark = mark;
  }

  /** Throws {@link BadFileException}, which names the bad lines. */
  public static CheckedFile of(
      TextCopy text, @Nullable Mark given, String runId, LongConsumer progress) throws IOException {
    Layout layout = Layout.of(text);
    MarkFinder finder = new MarkFinder(layout.usualMark());
    layout.read(finder::see);
    CheckedFile file = new CheckedFile(layout, given != null ? given : finder.mark());
    file.hash(runId);
    layout.read(
        row -> {
          file.check(row);
          progress.accept(file.rows);
        });
    file.finish(text, runId);
    return file;
  }

  public long rows() {
    return rows;
  }

  public long rowsWithOwnKeys() {
    return rowsWithOwnKeys;
  }

  /** Returns the sum of all amounts, to hold against the one that the spreadsheet shows. */
  public BigDecimal sum() {
    return sum;
  }

  /** Returns what was assumed or passed over. */
  public List<String> notes() {
    return notes;
  }

  /** Returns the key for the row at a place, from 1. They rise, which the ledger stores fastest. */
  String keyAt(long place) {
    return keyPrefix + Strings.padStart(Long.toString(place), 9, '0');
  }

  private void check(Row row) {
    rows++;
    try {
      Payment payment = Payment.of(row, mark);
      Stream.of(
              payment.type().name(),
              payment.origin(),
              payment.destination(),
              payment.amount().stripTrailingZeros().toPlainString(),
              payment.key(),
              payment.asset())
          .forEach(this::hash);
      hash(payment.metadata());
      rowsWithOwnKeys += payment.key().isEmpty() ? 0 : 1;
      sum = sum.add(payment.amount());
      row.others().keySet().stream()
          .filter(name -> ignored.size() < MAX_NAMED_LINES)
          .forEach(ignored::add);
    } catch (RefusalException e) {
      if (++badRows <= MAX_NAMED_LINES) {
        problems.add("line " + row.line() + ": " + e.refusal().message());
      }
    }
  }

  private void finish(TextCopy text, String runId) {
    if (badRows > MAX_NAMED_LINES) {
      problems.add("and " + (badRows - MAX_NAMED_LINES) + " more bad lines");
    }
    if (badRows > 0) {
      throw new BadFileException(problems);
    }
    keyPrefix = "import-" + content.hash().toString().substring(0, KEY_HASH_DIGITS) + "-";
    ignored.removeAll(Set.of(Column.REASON, Column.REFUSED_AS));
    if (!ignored.isEmpty()) {
      notes.add("These columns are not posted: " + String.join(", ", ignored));
    }
    if (text.readAs().equals(TextCopy.WINDOWS)) {
      notes.add("The file is not Unicode, so it is read as windows-1252.");
    }
    if (!runId.isEmpty() && rowsWithOwnKeys > 0) {
      notes.add(rowsWithOwnKeys + " rows have keys of their own, which --run-id does not change.");
    }
  }

  private void hash(Map<String, String> pairs) {
    hash(Integer.toString(pairs.size()));
    pairs.entrySet().stream()
        .sorted(Map.Entry.comparingByKey(Canonical.BY_BYTES))
        .flatMap(pair -> Stream.of(pair.getKey(), pair.getValue()))
        .forEach(this::hash);
  }

  private void hash(String text) {
    byte[] bytes = text.getBytes(UTF_8);
    content.putBytes(Ints.toByteArray(bytes.length)).putBytes(bytes);
  }
}
