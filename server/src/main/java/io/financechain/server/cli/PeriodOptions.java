package io.financechain.server.cli;

import java.time.Instant;
import java.time.ZoneId;
import java.time.temporal.ChronoUnit;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** The flags that say which period a report has. */
final class PeriodOptions {
  static final String BY_POSTING =
      "That period is of the times of posting. With --effective it is of effective dates, as in a trial balance.";

  @Spec(Spec.Target.MIXEE)
  CommandSpec spec;

  @Option(
      names = {"--from", "--start-time"},
      converter = Converters.Time.class,
      paramLabel = "DATE",
      description =
          "The first day, such as 2026-01-01; or a time such as 2026-01-01T00:00:00+01:00.")
  Converters.@Nullable Span from;

  @Option(
      names = "--to",
      converter = Converters.Time.class,
      paramLabel = "DATE",
      description = "The last day or time, which is included.")
  Converters.@Nullable Span to;

  @Option(
      names = "--end-time",
      converter = Converters.Time.class,
      paramLabel = "DATE",
      description = "In the place of --to: the first day or time that is left out.")
  Converters.@Nullable Span endTime;

  @Mixin ZoneOption days;

  void check() {
    if (to != null && endTime != null) {
      throw new ParameterException(spec.commandLine(), "give --to or --end-time, but not both");
    }
    Instant start = start();
    Instant end = end();
    if (start != null && end != null && (to != null ? !end.isAfter(start) : end.isBefore(start))) {
      throw new ParameterException(
          spec.commandLine(), (to != null ? "--to" : "--end-time") + " is before --from");
    }
  }

  ZoneId zone() {
    return days.zone;
  }

  @Nullable Instant start() {
    return from == null ? null : from.first(zone());
  }

  /** Returns the first moment that is left out. */
  @Nullable Instant end() {
    if (to != null) {
      return to.last(zone()).truncatedTo(ChronoUnit.MICROS).plus(1, ChronoUnit.MICROS);
    }
    return endTime == null ? null : endTime.first(zone());
  }
}
