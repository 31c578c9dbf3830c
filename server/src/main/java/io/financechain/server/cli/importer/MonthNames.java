package io.financechain.server.cli.importer;

import java.time.DayOfWeek;
import java.time.Month;
import java.time.format.TextStyle;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The names of months and weekdays in some languages, as the JDK has them, whole or cut short. */
final class MonthNames {
  private static final int SHORTEST = 3;
  private static final List<Locale> LANGUAGES =
      Stream.of("en", "de", "fr", "es", "it", "pt", "nl").map(Locale::forLanguageTag).toList();

  private static final Map<String, Set<Month>> MONTHS = new HashMap<>();
  private static final Set<String> WEEKDAYS = new HashSet<>();

  static {
    for (Locale language : LANGUAGES) {
      for (Month month : Month.values()) {
        starts(month.getDisplayName(TextStyle.FULL, language))
            .forEach(name -> MONTHS.computeIfAbsent(name, unused -> new HashSet<>()).add(month));
      }
      for (DayOfWeek day : DayOfWeek.values()) {
        starts(day.getDisplayName(TextStyle.FULL, language)).forEach(WEEKDAYS::add);
        WEEKDAYS.add(Heading.word(day.getDisplayName(TextStyle.SHORT, language)));
      }
    }
    // German and Dutch spreadsheets write March so.
    MONTHS.put("mrz", Set.of(Month.MARCH));
    MONTHS.put("mrt", Set.of(Month.MARCH));
  }

  private MonthNames() {}

  /** Returns the month that a word names, or null if that is none or could be two. */
  static @Nullable Month month(String word) {
    Set<Month> months = MONTHS.getOrDefault(Heading.word(word), Set.of());
    return months.size() == 1 ? months.iterator().next() : null;
  }

  static boolean isWeekday(String word) {
    return WEEKDAYS.contains(Heading.word(word));
  }

  private static Stream<String> starts(String name) {
    String word = Heading.word(name);
    return IntStream.rangeClosed(SHORTEST, word.length()).mapToObj(end -> word.substring(0, end));
  }
}
