package io.financechain.server.cli.importer;

import static java.util.Objects.requireNonNull;

import io.financechain.server.refusal.Refusal;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** Settles the order of a file's dates from all of them, or says why it cannot be settled. */
final class DateOrderFinder {
  /** For each order, the first date that rules it out. */
  private final Map<DateOrder, Seen> against = new EnumMap<>(DateOrder.class);

  /** For each two orders, the first date that is another in one than in the other. */
  private final Map<Set<DateOrder>, Seen> between = new LinkedHashMap<>();

  private record Seen(long line, String text, Map<DateOrder, WrittenDate> readings) {
    String name() {
      return "line " + line + ": the date " + Refusal.quote(text);
    }
  }

  /** One that is no date in any order is refused later, with its line. */
  void see(long line, String text) {
    Seen seen = new Seen(line, text, DateText.readings(text));
    for (DateOrder order : DateOrder.values()) {
      WrittenDate date = seen.readings.get(order);
      if (date == null && !seen.readings.isEmpty()) {
        against.putIfAbsent(order, seen);
      }
      seen.readings.forEach(
          (other, otherDate) -> {
            if (date != null && !date.equals(otherDate)) {
              between.putIfAbsent(EnumSet.of(order, other), seen);
            }
          });
    }
  }

  DateOrder order() {
    Set<DateOrder> possible = EnumSet.allOf(DateOrder.class);
    possible.removeAll(against.keySet());
    if (possible.isEmpty()) {
      throw new BadFileException(
          against.values().stream()
                  .distinct()
                  .map(seen -> seen.name() + " is " + patterns(seen.readings.keySet()))
                  .collect(Collectors.joining(", but "))
              + "; give --date-format with the one that is meant, to have the other lines named");
    }
    between.forEach(
        (two, seen) -> {
          if (possible.containsAll(two)) {
            throw new BadFileException(
                seen.name()
                    + " is ambiguous, and no other date settles it: "
                    + possible.stream()
                        .map(
                            order ->
                                "with --date-format %s it is %s"
                                    .formatted(
                                        order.pattern,
                                        requireNonNull(seen.readings.get(order))
                                            .local()
                                            .toLocalDate()))
                        .collect(Collectors.joining(", and ")));
          }
        });
    return possible.iterator().next();
  }

  private static String patterns(Set<DateOrder> orders) {
    return orders.stream().map(order -> order.pattern).collect(Collectors.joining(" or "));
  }
}
