package io.financechain.server.cli.importer;

import com.google.common.collect.Iterators;
import com.google.common.collect.Streams;
import com.google.common.hash.HashCode;
import com.google.common.hash.Hasher;
import com.google.common.hash.Hashing;
import io.financechain.format.Limits;
import io.financechain.server.cli.importer.Choices.Waiver;
import io.financechain.server.refusal.RefusalException;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.LongConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A file whose every row is well formed. */
public final class CheckedFile {
  private static final int MAX_NAMED_LINES = 50;
  private static final int FIRST_ROWS = 64;
  private static final int BATCH_ROWS = 4096;
  private static final int FULL_BATCH_CHARACTERS = Limits.MESSAGE_BYTES / 8;

  /** Takes rows. */
  interface Batches {
    void accept(List<KeyedRow> rows) throws IOException;
  }

  final Layout layout;
  final DecimalMark mark;
  final Choices choices;
  final @Nullable DateColumn dates;
  final UnpostedCells unposted = new UnpostedCells();
  final RepeatedKeys repeatedKeys = new RepeatedKeys();

  private final Doubts doubts;
  private final FileKeys.Builder content;
  private final List<String> problems = new ArrayList<>();
  private final Set<String> ignored = new TreeSet<>();
  private final List<String> notes = new ArrayList<>();
  private final Map<Long, Payment> firstPayments = new LinkedHashMap<>();
  private final Hasher allDates = Hashing.sha256().newHasher();
  private List<String> keyPrefixes = List.of();
  private List<String> undatedPrefixes = List.of();
  private final BitSet placesWithoutAKey = new BitSet();
  private long firstLineWithoutAKey;
  private long rows;
  private long badRows;
  private long rowsWithOwnKeys;
  private boolean hasSigns;
  private BigDecimal sum = BigDecimal.ZERO;

  private CheckedFile(Layout layout, DecimalMark mark, Choices choices, Doubts doubts)
      throws IOException {
    this.layout = layout;
    this.mark = mark;
    this.choices = choices;
    this.doubts = doubts;
    this.dates = choices.dating() == null ? null : DateColumn.of(layout, choices.dating());
    this.content = new FileKeys.Builder(choices.runId());
  }

  /** Throws {@link BadFileException}, which names the bad lines. */
  public static CheckedFile of(TextCopy text, Choices choices, LongConsumer progress)
      throws IOException {
    Layout layout = Layout.of(text, choices);
    DecimalMarkFinder finder = new DecimalMarkFinder(layout.usualMark());
    layout.read(finder::see);
    Doubts doubts = new Doubts();
    DecimalMark mark = choices.mark() != null ? choices.mark() : finder.mark(doubts);
    CheckedFile file = new CheckedFile(layout, mark, choices, doubts);
    RowChecks checks = new RowChecks(text, choices, mark, doubts);
    layout.read(
        row -> {
          file.check(row, checks);
          progress.accept(file.rows);
        });
    checks.finish();
    file.finish(text);
    return file;
  }

  public long rows() {
    return rows;
  }

  public boolean isDated() {
    return dates != null;
  }

  public long rowsWithOwnKeys() {
    return rowsWithOwnKeys;
  }

  /** Returns the sum of all amounts, whatever their assets. */
  public BigDecimal sum() {
    return sum;
  }

  /** Returns what was assumed or passed over. */
  public List<String> notes() {
    return notes;
  }

  public Doubts doubts() {
    return doubts;
  }

  /** Returns whether any amount has a currency beside it or in its heading. */
  boolean hasSigns() {
    return hasSigns;
  }

  long firstLineWithoutAKey() {
    return firstLineWithoutAKey;
  }

  /** Returns what its keys start with, and then what they would under other headings. */
  List<String> keyPrefixes() {
    return keyPrefixes;
  }

  /** Returns those that a run without dates would have. */
  List<String> undatedPrefixes() {
    return undatedPrefixes;
  }

  /** Returns the keys of the first few rows that have none of their own, each with its payment. */
  Map<String, Payment> firstKeys(String prefix) {
    Map<String, Payment> keys = new LinkedHashMap<>();
    firstPayments.forEach((place, payment) -> keys.put(FileKeys.at(prefix, place), payment));
    return keys;
  }

  /** Returns the keys of all rows that have none of their own, a few thousand at a time. */
  Stream<List<String>> allKeys(String prefix) {
    Iterator<String> keys =
        placesWithoutAKey.stream().mapToObj(place -> FileKeys.at(prefix, place)).iterator();
    return Streams.stream(Iterators.partition(keys, BATCH_ROWS));
  }

  /** Passes on all rows in order, as many at a time as one call can take. */
  void read(String keyPrefix, Batches batches) throws IOException {
    class Batch implements Layout.Sink {
      List<KeyedRow> keyed = new ArrayList<>();
      long place;
      long characters;

      @Override
      public void accept(Row row) throws IOException {
        Payment payment = paymentOf(row);
        place++;
        keyed.add(
            new KeyedRow(
                row,
                payment,
                payment.key().isEmpty() ? FileKeys.at(keyPrefix, place) : payment.key()));
        row.cells().values().forEach(cell -> characters += cell.length());
        row.others().forEach(cell -> characters += cell.text().length() + 1);
        if (keyed.size() == BATCH_ROWS || characters >= FULL_BATCH_CHARACTERS) {
          flush();
        }
      }

      void flush() throws IOException {
        batches.accept(keyed);
        keyed = new ArrayList<>();
        characters = 0;
      }
    }
    Batch batch = new Batch();
    layout.read(batch);
    batch.flush();
  }

  private Payment paymentOf(Row row) {
    Payment payment = Payment.of(row, mark);
    return dates == null ? payment : payment.on(dates.momentOf(row));
  }

  private void check(Row row, RowChecks checks) {
    rows++;
    try {
      Payment payment = paymentOf(row);
      content.add(row, payment);
      if (dates != null) {
        FileKeys.hash(allDates, dates.read(row).day().toString());
      }
      checks.check(row, payment);
      if (payment.key().isEmpty()) {
        addWithoutAKey(row, payment);
      } else {
        rowsWithOwnKeys++;
        repeatedKeys.add(payment.key());
      }
      hasSigns |= !row.signs().isEmpty();
      sum = sum.add(payment.amount());
      row.others().stream()
          .filter(
              cell ->
                  !cell.text().isEmpty()
                      && !choices.isDate(cell)
                      && ignored.size() < MAX_NAMED_LINES)
          .forEach(cell -> ignored.add(cell.heading().text()));
    } catch (RefusalException e) {
      if (++badRows <= MAX_NAMED_LINES) {
        problems.add("line " + row.line() + ": " + e.refusal().message());
      }
    }
  }

  private void addWithoutAKey(Row row, Payment payment) {
    unposted.add(rows, row);
    placesWithoutAKey.set(Math.toIntExact(rows));
    if (firstPayments.isEmpty()) {
      firstLineWithoutAKey = row.line();
    }
    if (firstPayments.size() < FIRST_ROWS) {
      firstPayments.put(rows, payment);
    }
  }

  private void finish(TextCopy text) throws IOException {
    if (badRows > MAX_NAMED_LINES) {
      problems.add("and " + (badRows - MAX_NAMED_LINES) + " more bad lines");
    }
    if (badRows > 0) {
      problems.addAll(doubts.withRemedies());
      throw new BadFileException(problems);
    }
    FileKeys keys = content.build();
    HashCode ofDates = allDates.hash();
    undatedPrefixes = keys.prefixes();
    keyPrefixes =
        dates == null
            ? undatedPrefixes
            : undatedPrefixes.stream().map(prefix -> FileKeys.dated(prefix, ofDates)).toList();
    unposted.finish(layout.title(), keys.withoutAssets());
    if (repeatedKeys.finish() && !choices.waives(Waiver.CHANGED_CELLS)) {
      layout.read(row -> repeatedKeys.check(row, Payment.of(row, mark), doubts));
    }
    ignored.removeIf(Column::isOfARefusal);
    if (!ignored.isEmpty()) {
      notes.add("These columns are not posted: " + String.join(", ", ignored));
    }
    if (text.isGuessed()) {
      notes.add("The file is not Unicode, so it is read as windows-1252.");
    }
    if (!choices.runId().isEmpty() && rowsWithOwnKeys > 0) {
      notes.add(rowsWithOwnKeys + " rows have keys of their own, which --run-id does not change.");
    }
  }
}
