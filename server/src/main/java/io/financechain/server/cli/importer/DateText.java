package io.financechain.server.cli.importer;

import static java.util.Objects.requireNonNullElse;

import com.google.common.base.CharMatcher;
import com.google.common.base.Strings;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.Month;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads a date as people and programs write one. */
final class DateText {
  /** Day 0 of a spreadsheet's serial numbers, for all dates after February 1900. */
  private static final LocalDate SERIAL_START = LocalDate.of(1899, 12, 30);

  private static final int MAX_CHARACTERS = 100;
  private static final BigDecimal SECONDS_A_DAY = BigDecimal.valueOf(86_400);

  private static final Pattern SERIAL = Pattern.compile("[0-9]{5}([.,][0-9]+)?");
  private static final Pattern COMPACT =
      Pattern.compile("((?:19|20)\\d\\d)(\\d\\d)(\\d\\d)(?:T?(\\d\\d)(\\d\\d)(\\d\\d)(.*))?");
  private static final Pattern WITH_TIME =
      Pattern.compile(
          "(?i)(?<day>.+?)(?:(?<=\\d)T|,? (?:at |um |à )?)(?<hour>\\d{1,2}):(?<minute>\\d\\d)"
              + "(?::(?<second>\\d\\d)(?:[.,](?<fraction>\\d{1,9}))?)?"
              + " ?(?:(?<half>[ap])\\.? ?m\\b\\.?)? ?(?<zone>.*)");
  private static final Pattern ZONE =
      Pattern.compile(
          "(?i)(?:z|(?:utc|gmt)?(?<offset>[+-]\\d{1,2}(?::?\\d\\d)?)?)(?: ?\\[[\\w/+-]+]| \\(.+\\)| utc)?");
  private static final Pattern NUMBERS =
      Pattern.compile("(\\d{1,4}) ?[-/. 年] ?(\\d{1,2}) ?[-/. 月] ?(\\d{1,4})[.日]?");
  private static final Pattern PART = Pattern.compile("(?i)(\\d+)(?:st|nd|rd|th|er|º)?|\\p{L}+");
  private static final Pattern WEEKDAY = Pattern.compile("(\\p{L}[\\p{L}-]*)\\.?,? (.+)");

  private DateText() {}

  /**
   * Returns what a text means in each order in which it is a date. One that names its month, or
   * starts with a year of four digits, means the same in all.
   */
  static Map<DateOrder, WrittenDate> readings(String text) {
    Map<DateOrder, WrittenDate> readings = new EnumMap<>(DateOrder.class);
    for (DateOrder order : DateOrder.values()) {
      WrittenDate date = read(text, order);
      if (date != null) {
        readings.put(order, date);
      }
    }
    return readings;
  }

  /** Returns a serial number as a date to the nearest second, or null if the text is none. */
  static @Nullable WrittenDate serial(String text, LocalDate start) {
    if (text.length() > MAX_CHARACTERS || !SERIAL.matcher(text).matches()) {
      return null;
    }
    BigDecimal seconds = new BigDecimal(text.replace(',', '.')).multiply(SECONDS_A_DAY);
    return new WrittenDate(
        start
            .atStartOfDay()
            .plusSeconds(seconds.setScale(0, RoundingMode.HALF_UP).longValueExact()),
        null);
  }

  static @Nullable WrittenDate read(String text, DateOrder order) {
    if (text.length() > MAX_CHARACTERS) {
      return null;
    }
    Matcher compact = COMPACT.matcher(text);
    if (compact.matches()) {
      return read(
          compact.replaceFirst(compact.group(4) == null ? "$1-$2-$3" : "$1-$2-$3 $4:$5:$6$7"),
          order);
    }
    try {
      Matcher timed = WITH_TIME.matcher(text);
      if (timed.matches()) {
        return new WrittenDate(
            LocalDateTime.of(day(timed.group("day"), order), time(timed)),
            zone(timed.group("zone")));
      }
      WrittenDate serial = serial(text, SERIAL_START);
      return serial != null ? serial : new WrittenDate(day(text, order).atStartOfDay(), null);
    } catch (DateTimeException e) {
      return null;
    }
  }

  private static LocalDate day(String text, DateOrder order) {
    Matcher numbers = NUMBERS.matcher(text);
    if (numbers.matches()) {
      return (numbers.group(1).length() == 4 ? DateOrder.YEAR_FIRST : order)
          .read(numbers.group(1), numbers.group(2), numbers.group(3));
    }
    LocalDate named = named(text);
    if (named != null) {
      return named;
    }
    Matcher weekday = WEEKDAY.matcher(text);
    if (weekday.matches() && MonthNames.isWeekday(weekday.group(1))) {
      return day(weekday.group(2), order);
    }
    throw new DateTimeException("it is in no form that is known");
  }

  /** Reads a month's name and two numbers, of which the year is the longer or else the later. */
  private static @Nullable LocalDate named(String text) {
    List<String> numbers = new ArrayList<>();
    List<String> words = new ArrayList<>();
    for (Matcher part = PART.matcher(text); part.find(); ) {
      if (part.group(1) != null) {
        numbers.add(part.group(1));
      } else if (!part.group().matches("(?i)de|del|of|the")) {
        words.add(part.group());
      }
    }
    Month month = words.size() == 1 && numbers.size() == 2 ? MonthNames.month(words.get(0)) : null;
    if (month == null || text.contains(":")) {
      return null;
    }
    int year = numbers.get(0).length() == 4 ? 0 : 1;
    return DateOrder.of(
        numbers.get(year), Integer.toString(month.getValue()), numbers.get(1 - year));
  }

  private static LocalTime time(Matcher parts) {
    int hour = Integer.parseInt(parts.group("hour"));
    if (parts.group("half") != null) {
      if (hour < 1 || hour > 12) {
        throw new DateTimeException("its hour is not of a half day");
      }
      hour = hour % 12 + (parts.group("half").equalsIgnoreCase("p") ? 12 : 0);
    }
    return LocalTime.of(
        hour,
        Integer.parseInt(parts.group("minute")),
        Integer.parseInt(requireNonNullElse(parts.group("second"), "0")),
        Integer.parseInt(Strings.padEnd(Strings.nullToEmpty(parts.group("fraction")), 9, '0')));
  }

  /** Abbreviations such as CST and IST are not taken, since several places share them. */
  private static @Nullable ZoneId zone(String text) {
    if (text.isEmpty()) {
      return null;
    }
    Matcher fixed = ZONE.matcher(text);
    if (fixed.matches() && !text.startsWith("[")) {
      String offset = fixed.group("offset");
      return ZoneId.of(offset == null ? "Z" : offset.replaceFirst("^(.)(\\d(:|\\d\\d$))", "$10$2"));
    }
    if (!text.contains("/")) {
      throw new DateTimeException("its zone is not known");
    }
    return ZoneId.of(CharMatcher.anyOf("[]").trimFrom(text));
  }
}
