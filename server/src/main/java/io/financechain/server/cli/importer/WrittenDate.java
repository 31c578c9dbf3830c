package io.financechain.server.cli.importer;

import static java.util.Objects.requireNonNullElse;

import io.financechain.server.refusal.RefusalException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a cell says of a date. A day alone is its midnight.
 *
 * @param zone null unless the cell has one
 */
record WrittenDate(LocalDateTime local, @Nullable ZoneId zone) {
  /** Throws {@link RefusalException} unless it is one moment that a ledger can book under. */
  Instant in(ZoneId usual) {
    ZoneId where = requireNonNullElse(zone, usual);
    Instant moment;
    if (local.toLocalTime().equals(LocalTime.MIDNIGHT)) {
      moment = local.toLocalDate().atStartOfDay(where).toInstant();
    } else {
      List<ZoneOffset> offsets = where.getRules().getValidOffsets(local);
      if (offsets.size() != 1) {
        throw RefusalException.invalid(
            "the clocks of %s %s %s; give --time-zone an offset such as +01:00. Only in a file that was never imported, you can write the offset after it instead"
                .formatted(where, offsets.isEmpty() ? "skipped" : "twice showed", local));
      }
      moment = local.toInstant(offsets.get(0));
    }
    if (moment.getEpochSecond() < 1) {
      throw RefusalException.invalid("the date " + this + " is not after the start of 1970");
    }
    return moment.truncatedTo(ChronoUnit.MICROS);
  }

  /**
   * Returns the day on which the rows' keys rest. So they depend neither on --time-zone, nor on the
   * seconds that a spreadsheet drops.
   */
  LocalDate day() {
    return zone == null
        ? local.toLocalDate()
        : LocalDate.ofInstant(local.atZone(zone).toInstant(), ZoneOffset.UTC);
  }

  /** Returns it in ISO 8601. */
  @Override
  public String toString() {
    return zone == null
        ? DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(local)
        : DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(
                local.atZone(zone).withZoneSameInstant(ZoneOffset.UTC))
            + "Z";
  }
}
