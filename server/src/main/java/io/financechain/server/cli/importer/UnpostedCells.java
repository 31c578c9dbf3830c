package io.financechain.server.cli.importer;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Ascii;
import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import com.google.common.hash.HashCode;
import com.google.common.hash.Hasher;
import com.google.common.hash.Hashing;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.financechain.server.cli.importer.Row.Cell;
import java.text.Normalizer;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.Month;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The record of what a file says besides its payments. Two files that post the same have the same
 * keys, and only this tells next week's from a second run of this week's.
 *
 * <p>It has a digest for each column, without its heading or place. So a column can be looked for
 * in it by itself. docs/formats.md gives the recipe, which can never change.
 */
final class UnpostedCells {
  /** Its key in a transaction's metadata. */
  static final String NAME = "import_unposted";

  private static final String TITLE = "the title above the header";
  private static final String THE_REST = "the columns past the 64th";
  private static final int MAX_COLUMNS = 64;
  private static final int DIGITS = 16;
  private static final Pattern DATE =
      Pattern.compile("([0-9]{1,4})([-/.])([0-9]{1,2})\\2([0-9]{1,4})(?:[ T](.*))?");

  private static final List<Pattern> NAMED_DATES =
      List.of(
          Pattern.compile(
              "(?<day>[0-9]{1,2})[ -](?<month>[A-Za-z]{3,9})[ -](?<year>[0-9]{4})(?<rest> .*|)"),
          Pattern.compile(
              "(?<month>[A-Za-z]{3,9}) (?<day>[0-9]{1,2}),? (?<year>[0-9]{4})(?<rest> .*|)"));

  /** A column's cells as they are written, and with their dates read each way. */
  private static final class Digest {
    final Hasher written = Hashing.sha256().newHasher();
    @Nullable Hasher dayFirst = Hashing.sha256().newHasher();
    @Nullable Hasher monthFirst = Hashing.sha256().newHasher();

    void add(long place, String cell) {
      String text =
          Normalizer.normalize(
              CharMatcher.whitespace().collapseFrom(cell, ' '), Normalizer.Form.NFC);
      put(written, place, text);
      Matcher date = DATE.matcher(withMonthAsNumber(text));
      boolean isDate =
          date.matches() && (date.group(1).length() == 4) != (date.group(4).length() == 4);
      dayFirst = put(dayFirst, place, isDate ? iso(date, true) : text);
      monthFirst = put(monthFirst, place, isDate ? iso(date, false) : text);
    }

    HashCode finish() {
      HashCode day = dayFirst == null ? null : dayFirst.hash();
      HashCode month = monthFirst == null ? null : monthFirst.hash();
      if (day != null && (month == null || month.equals(day))) {
        return day;
      }
      return day == null && month != null ? month : written.hash();
    }

    private static String withMonthAsNumber(String text) {
      for (Pattern form : NAMED_DATES) {
        Matcher date = form.matcher(text);
        if (date.matches()) {
          for (Month month : Month.values()) {
            if (month.name().startsWith(Ascii.toUpperCase(date.group("month")))) {
              return date.group("year")
                  + "-"
                  + month.getValue()
                  + "-"
                  + date.group("day")
                  + date.group("rest");
            }
          }
        }
      }
      return text;
    }

    @CanIgnoreReturnValue
    private static @Nullable Hasher put(
        @Nullable Hasher hasher, long place, @Nullable String text) {
      if (hasher == null || text == null) {
        return null;
      }
      FileKeys.hash(hasher, Long.toString(place));
      FileKeys.hash(hasher, text);
      return hasher;
    }

    private static @Nullable String iso(Matcher date, boolean dayFirst) {
      int first = Integer.parseInt(date.group(1));
      int second = Integer.parseInt(date.group(3));
      int third = Integer.parseInt(date.group(4));
      try {
        LocalDate day =
            date.group(1).length() == 4
                ? LocalDate.of(first, second, third)
                : dayFirst || date.group(2).equals(".")
                    ? LocalDate.of(third, second, first)
                    : LocalDate.of(third, first, second);
        return day + (date.group(5) == null ? "" : " " + date.group(5));
      } catch (DateTimeException e) {
        return null;
      }
    }
  }

  private final Map<String, Digest> columns = new LinkedHashMap<>();
  private final Map<String, String> digests = new LinkedHashMap<>();

  /** Takes a row that has no key of its own, at its place from 1. */
  void add(long place, Row row) {
    for (Cell cell : row.others()) {
      String heading = cell.heading().text();
      if (!cell.text().isEmpty() && !Column.isOfARefusal(heading)) {
        String name = "the column \"" + heading + "\"";
        boolean fits = columns.size() < MAX_COLUMNS || columns.containsKey(name);
        columns
            .computeIfAbsent(fits ? name : THE_REST, unused -> new Digest())
            .add(place, cell.text());
      }
    }
  }

  /** The file's hash salts the digests, since whoever sees the one payment could guess a date. */
  void finish(String title, HashCode file) {
    if (!title.isEmpty()) {
      columns.computeIfAbsent(TITLE, unused -> new Digest()).add(0, title);
    }
    columns.forEach(
        (name, column) ->
            digests.put(
                name,
                Hashing.sha256()
                    .hashString(file + "" + column.finish(), UTF_8)
                    .toString()
                    .substring(0, DIGITS)));
  }

  /** Returns the record, or empty if the file says nothing besides. */
  String record() {
    return digests.values().stream().sorted().distinct().collect(Collectors.joining(" "));
  }

  /** Returns what differs from an earlier record, or null if the file still has all of that. */
  @Nullable String changeFrom(String earlier) {
    List<String> before = Splitter.on(' ').splitToList(earlier);
    if (digests.values().containsAll(before)) {
      return null;
    }
    String changed =
        digests.entrySet().stream()
            .filter(column -> !before.contains(column.getValue()))
            .map(Map.Entry::getKey)
            .collect(Collectors.joining(" or "));
    return changed.isEmpty() ? "a column or title that this one lacks" : "other text in " + changed;
  }

  /** Returns what may differ from an earlier record that cannot be read. */
  String possibleChange() {
    return digests.isEmpty()
        ? "other cells that are not posted"
        : "other text in " + String.join(" or ", digests.keySet());
  }
}
