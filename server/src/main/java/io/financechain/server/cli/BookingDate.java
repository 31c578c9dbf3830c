package io.financechain.server.cli;

import io.financechain.client.Write;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The flags that book a payment under an earlier date. */
final class BookingDate {
  @Option(
      names = "--effective-at",
      paramLabel = "DATE",
      converter = Converters.Time.class,
      description = "Book it under the start of that day, or that time. Default: now")
  Converters.@Nullable Span effectiveAt;

  @Mixin ZoneOption days;

  Write of(Write write) {
    return effectiveAt == null ? write : write.effectiveAt(effectiveAt.first(days.zone));
  }
}
