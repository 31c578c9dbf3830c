package io.financechain.server.cli.importer;

import static com.google.common.base.Preconditions.checkArgument;
import static java.util.Objects.requireNonNullElse;

import com.google.common.base.Ascii;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.ResolverStyle;
import java.time.temporal.ChronoField;
import java.time.temporal.TemporalAccessor;
import java.time.temporal.TemporalQueries;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** How a file's dates are to be read. */
public final class DateFormat {
  /** A day alone, in any of the usual notations: dd/MM/yyyy, DD.MM.YY or %d/%m/%Y. */
  private static final Pattern OF_A_DAY =
      Pattern.compile("(?i)%?([dmy])\\1{0,3}[-/. ]%?([dm])\\2?[-/. ]%?([dmy])\\3{0,3}");

  private static final Map<String, DateOrder> ORDERS =
      Map.of("dmy", DateOrder.DAY_FIRST, "mdy", DateOrder.MONTH_FIRST, "ymd", DateOrder.YEAR_FIRST);

  private final String name;
  private final Function<String, @Nullable WrittenDate> reader;

  private DateFormat(String name, Function<String, @Nullable WrittenDate> reader) {
    this.name = name;
    this.reader = reader;
  }

  /** Reads `--date-format`, or throws {@link IllegalArgumentException}. */
  public static DateFormat parse(String pattern) {
    if (pattern.equals("serial-1904")) {
      return new DateFormat(pattern, text -> DateText.serial(text, LocalDate.of(1904, 1, 1)));
    }
    Matcher day = OF_A_DAY.matcher(pattern);
    DateOrder order =
        day.matches() ? ORDERS.get(Ascii.toLowerCase(day.replaceFirst("$1$2$3"))) : null;
    if (order != null) {
      return of(order);
    }
    String letters = pattern.replaceAll("'[^']*'", "");
    checkArgument(
        letters.matches("(?=.*d)(?=.*M)(?=.*[yu])[^DY%]*"),
        "it needs d for the day, M for the month and y for the year");
    checkArgument(
        !letters.contains("h") || letters.contains("a"), "h needs a for AM or PM; H counts to 23");
    checkArgument(
        !letters.matches(".*[zv].*"),
        "z and v would guess at names such as CST, which several places share; put the name in quotes, as in 'CST', and give --time-zone");
    DateTimeFormatter formatter =
        new DateTimeFormatterBuilder()
            .parseCaseInsensitive()
            .appendPattern(pattern)
            .parseDefaulting(ChronoField.ERA, 1)
            .toFormatter(Locale.US)
            .withResolverStyle(ResolverStyle.STRICT);
    return new DateFormat(pattern, text -> read(text, formatter));
  }

  /** Returns the one that takes all usual forms, and numbers alone in an order. */
  static DateFormat of(DateOrder order) {
    return new DateFormat(order.pattern, text -> DateText.read(text, order));
  }

  /** Returns null for a text that is no date in this format. */
  @Nullable WrittenDate read(String text) {
    return reader.apply(text);
  }

  @Override
  public String toString() {
    return name;
  }

  private static @Nullable WrittenDate read(String text, DateTimeFormatter formatter) {
    try {
      TemporalAccessor parts = formatter.parse(text);
      LocalTime time = parts.query(TemporalQueries.localTime());
      ZoneId offset = parts.query(TemporalQueries.offset());
      return new WrittenDate(
          LocalDate.from(parts).atTime(requireNonNullElse(time, LocalTime.MIDNIGHT)),
          offset != null ? offset : parts.query(TemporalQueries.zoneId()));
    } catch (DateTimeException e) {
      return null;
    }
  }
}
