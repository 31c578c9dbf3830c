package io.financechain.server.cli;

import java.time.ZoneId;
import picocli.CommandLine.Option;

/** The flag of every command that takes a day. */
final class ZoneOption {
  @Option(
      names = "--time-zone",
      defaultValue = "UTC",
      converter = Converters.Zone.class,
      paramLabel = "ZONE",
      description = "Where a day starts at midnight, such as Europe/Paris. Default: UTC")
  ZoneId zone;
}
