package io.financechain.server.cli;

import com.google.common.base.Ascii;
import io.financechain.format.VerifierKey;
import io.financechain.server.cli.importer.DecimalMark;
import io.financechain.server.ledger.Asset;
import io.financechain.server.ledger.Assets;
import io.financechain.server.refusal.RefusalException;
import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads the values of flags. */
final class Converters {
  private Converters() {}

  /** A verifier key. */
  static final class Key implements ITypeConverter<VerifierKey> {
    @Override
    public VerifierKey convert(String text) {
      try {
        return VerifierKey.parse(text.strip());
      } catch (IllegalArgumentException e) {
        throw new TypeConversionException(e.getMessage() + " (give the key itself, not a file)");
      }
    }
  }

  /** An ISO 4217 code, or CODE:SCALE for any other asset. */
  static final class DefaultAsset implements ITypeConverter<Asset> {
    @Override
    public Asset convert(String text) {
      try {
        return Assets.parse(text);
      } catch (RefusalException e) {
        throw new TypeConversionException(e.getMessage());
      }
    }
  }

  /** The first and the last moment of a day in UTC, or one moment twice. */
  record Span(Instant first, Instant last) {}

  /** A day, or a time with its offset. */
  static final class Time implements ITypeConverter<Span> {
    @Override
    public Span convert(String text) {
      try {
        if (text.contains("T")) {
          Instant time = OffsetDateTime.parse(text).toInstant();
          return new Span(time, time);
        }
        Instant start = LocalDate.parse(text).atStartOfDay(ZoneOffset.UTC).toInstant();

        return new Span(start, start.plus(Duration.ofDays(1)).minus(1, ChronoUnit.MICROS));
      } catch (DateTimeException e) {
        throw new TypeConversionException(
            "'"
                + text
                + "' is neither a day such as 2026-01-31 nor a time such as 2026-01-31T12:00:00Z");
      }
    }
  }

  /** A plain decimal. A comma is refused, since 1,234 could mean either of two amounts. */
  static final class Amount implements ITypeConverter<BigDecimal> {
    @Override
    public BigDecimal convert(String text) {
      if (!text.matches("-?[0-9]+(\\.[0-9]+)?")) {
        throw new TypeConversionException("'" + text + "' is not an amount such as 1234.50");
      }
      return new BigDecimal(text);
    }
  }

  /** A time in seconds, from a thousandth to a day. */
  static final class Seconds implements ITypeConverter<Duration> {
    @Override
    public Duration convert(String text) {
      if (!text.matches("(?=.*[1-9])[0-9]{1,5}(\\.[0-9]{1,3})?")) {
        throw new TypeConversionException("'" + text + "' is not a number of seconds such as 30");
      }
      return Duration.ofMillis(new BigDecimal(text).movePointRight(3).longValueExact());
    }
  }

  /** A decimal mark, by its name or as itself. */
  static final class Decimal implements ITypeConverter<DecimalMark> {
    @Override
    public DecimalMark convert(String text) {
      return switch (Ascii.toLowerCase(text)) {
        case "point", "dot", "." -> DecimalMark.POINT;
        case "comma", "," -> DecimalMark.COMMA;
        default -> throw new TypeConversionException("'" + text + "' is neither point nor comma");
      };
    }
  }
}
