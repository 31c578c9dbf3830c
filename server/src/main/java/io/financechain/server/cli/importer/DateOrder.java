package io.financechain.server.cli.importer;

import java.time.DateTimeException;
import java.time.LocalDate;

/** The order in which a date has its three numbers. */
enum DateOrder {
  DAY_FIRST("dd/MM/yyyy"),
  MONTH_FIRST("MM/dd/yyyy"),
  YEAR_FIRST("yy/MM/dd");

  /** A year of two digits is this one or later. */
  private static final int FIRST_YEAR = 1970;

  final String pattern;

  DateOrder(String pattern) {
    this.pattern = pattern;
  }

  /** Throws {@link DateTimeException} if they are no date in this order. */
  LocalDate read(String first, String second, String third) {
    return switch (this) {
      case DAY_FIRST -> of(third, second, first);
      case MONTH_FIRST -> of(third, first, second);
      case YEAR_FIRST -> of(first, second, third);
    };
  }

  static LocalDate of(String year, String month, String day) {
    if ((year.length() != 2 && year.length() != 4) || month.length() > 2 || day.length() > 2) {
      throw new DateTimeException("a number has too few digits or too many");
    }
    int number = Integer.parseInt(year);
    return LocalDate.of(
        year.length() == 2 ? FIRST_YEAR + Math.floorMod(number - FIRST_YEAR, 100) : number,
        Integer.parseInt(month),
        Integer.parseInt(day));
  }
}
