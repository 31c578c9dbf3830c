package io.financechain.server.cli;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** The flag that searches by metadata. */
final class MetadataFilter {
  @Spec(Spec.Target.MIXEE)
  CommandSpec spec;

  @Option(
      names = "--metadata",
      paramLabel = "KEY=VALUE",
      description = "Only those with this pair. Repeat the flag for more.")
  List<String> given = new ArrayList<>();

  /**
   * A flag that is a map would let the last of two values for one key win, and find what was not
   * asked for.
   */
  Map<String, String> pairs() {
    Map<String, String> pairs = new HashMap<>();
    for (String pair : given) {
      String[] parts = pair.split("=", 2);
      if (parts.length < 2 || pairs.put(parts[0], parts[1]) != null) {
        throw new ParameterException(
            spec.commandLine(),
            "--metadata takes KEY=VALUE, and each key once, but has '" + pair + "'");
      }
    }
    return pairs;
  }
}
