package io.financechain.server.app;

import io.financechain.format.WitnessPolicy;
import io.financechain.server.files.FileException;
import io.financechain.server.files.TextFiles;
import io.financechain.server.witness.Witnessing;
import java.io.IOException;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

/** The flags of `serve` for seals and witnesses. */
public final class ProofOptions {
  @Option(
      names = "--seal-every",
      converter = Interval.class,
      paramLabel = "DURATION",
      description = "Seal each ledger this often, such as 30s, 15m, 1h or 1d.")
  public @Nullable Duration sealEvery;

  @Option(
      names = "--public-totals",
      description = "Show a seal's totals to tokens that are limited to some accounts too.")
  public boolean publicTotals;

  @Option(
      names = "--witness-policy",
      paramLabel = "FILE",
      description = "Have checkpoints cosigned by the witnesses of this C2SP tlog-policy.")
  public @Nullable Path witnessPolicy;

  /** Only a test changes these two. */
  public Duration witnessPause = Duration.ofSeconds(1);

  public Duration witnessPatience = Duration.ofSeconds(10);

  /** Reads a policy, or throws {@link ConfigException}. */
  public static WitnessPolicy readPolicy(Path file) {
    try {
      return WitnessPolicy.parse(TextFiles.read(file));
    } catch (CharacterCodingException e) {
      throw new ConfigException("the witness policy " + file + " is not in UTF-8");
    } catch (IOException e) {
      throw new FileException("cannot read the witness policy " + file, e);
    } catch (IllegalArgumentException e) {
      throw unusable(file, e);
    }
  }

  Witnessing.@Nullable Options witnessing() {
    if (witnessPolicy == null) {
      return null;
    }
    try {
      return new Witnessing.Options(readPolicy(witnessPolicy), witnessPause, witnessPatience);
    } catch (IllegalArgumentException e) {
      throw unusable(witnessPolicy, e);
    }
  }

  private static ConfigException unusable(Path file, IllegalArgumentException cause) {
    return new ConfigException("cannot use the witness policy " + file + ": " + cause.getMessage());
  }

  /** A number and its unit. */
  public static final class Interval implements ITypeConverter<Duration> {
    private static final Pattern TEXT = Pattern.compile("([1-9][0-9]{0,4})(ms|s|m|h|d)");

    @Override
    public Duration convert(String text) {
      Matcher parts = TEXT.matcher(text);
      if (!parts.matches()) {
        throw new TypeConversionException(
            "'" + text + "' is not a duration such as 30s, 15m, 1h or 1d");
      }
      ChronoUnit unit =
          switch (parts.group(2)) {
            case "ms" -> ChronoUnit.MILLIS;
            case "s" -> ChronoUnit.SECONDS;
            case "m" -> ChronoUnit.MINUTES;
            case "h" -> ChronoUnit.HOURS;
            default -> ChronoUnit.DAYS;
          };
      return Duration.of(Long.parseLong(parts.group(1)), unit);
    }
  }
}
