package io.financechain.server.cli;

import com.google.common.base.Ascii;
import com.google.common.base.Enums;
import com.google.common.base.Joiner;
import com.google.protobuf.ByteString;
import io.financechain.format.VerifierKey;
import io.financechain.server.audit.backup.Until;
import io.financechain.server.cli.importer.DateFormat;
import io.financechain.server.cli.importer.DecimalMark;
import io.financechain.server.ledger.Asset;
import io.financechain.server.ledger.Assets;
import io.financechain.server.ledger.Kind;
import io.financechain.server.refusal.RefusalException;
import io.financechain.v1.Transaction;
import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.temporal.ChronoUnit;
import java.util.Base64;
import java.util.function.Function;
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

  /** An owner's public key in base64, or `none`. */
  static final class OwnerKey implements ITypeConverter<ByteString> {
    @Override
    public ByteString convert(String text) {
      if (!text.matches("none|[A-Za-z0-9+/]{43}=")) {
        throw new TypeConversionException(
            "'" + text + "' is not the public key that 'keygen' prints for an owner_key");
      }
      return text.equals("none")
          ? ByteString.EMPTY
          : ByteString.copyFrom(Base64.getDecoder().decode(text));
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

  /** A day, which is a stretch of time once it has a zone; or one moment. */
  record Span(Function<ZoneId, Instant> start, Function<ZoneId, Instant> end) {
    Instant first(ZoneId zone) {
      return start.apply(zone);
    }

    /** Returns its last moment, as far as the ledger's microseconds tell. */
    Instant last(ZoneId zone) {
      return end.apply(zone);
    }
  }

  /** A day, or a time with its offset. */
  static final class Time implements ITypeConverter<Span> {
    @Override
    public Span convert(String text) {
      try {
        if (text.contains("T")) {
          Instant time = OffsetDateTime.parse(text).toInstant();
          return new Span(zone -> time, zone -> time);
        }
        LocalDate day = LocalDate.parse(text);
        LocalDate next = day.plusDays(1);
        return new Span(
            zone -> day.atStartOfDay(zone).toInstant(),
            zone -> next.atStartOfDay(zone).toInstant().minus(1, ChronoUnit.MICROS));
      } catch (DateTimeException e) {
        throw new TypeConversionException(
            "'"
                + text
                + "' is neither a day such as 2026-01-31 nor a time such as 2026-01-31T12:00:00Z");
      }
    }
  }

  /** A transaction's sequence, or a time with its offset. */
  static final class SequenceOrTime implements ITypeConverter<Until> {
    @Override
    public Until convert(String text) {
      if (text.matches("[0-9]{1,18}")) {
        return Until.sequence(Long.parseLong(text));
      }
      try {
        return Until.time(
            ChronoUnit.MICROS.between(Instant.EPOCH, OffsetDateTime.parse(text).toInstant()));
      } catch (DateTimeException | ArithmeticException e) {
        throw new TypeConversionException(
            "'" + text + "' is neither a sequence nor a time such as 2026-01-31T12:00:00Z");
      }
    }
  }

  /** A time zone. An abbreviation is refused, since several places share most of those. */
  static final class Zone implements ITypeConverter<ZoneId> {
    @Override
    public ZoneId convert(String text) {
      try {
        return ZoneId.of(text);
      } catch (DateTimeException e) {
        throw new TypeConversionException(
            "'" + text + "' is not a time zone such as Europe/Paris, UTC or +01:00");
      }
    }
  }

  /** A transaction's type, in capitals or not. */
  static final class TransactionType implements ITypeConverter<Transaction.Type> {
    @Override
    public Transaction.Type convert(String text) {
      Kind kind =
          Enums.getIfPresent(Kind.class, Ascii.toUpperCase(text).replace('-', '_')).orNull();
      if (kind == null) {
        throw new TypeConversionException(
            "'" + text + "' is none of " + Ascii.toLowerCase(Joiner.on(", ").join(Kind.values())));
      }
      return Transaction.Type.valueOf(kind.name());
    }
  }

  /** How a file writes its dates. */
  static final class DatePattern implements ITypeConverter<DateFormat> {
    @Override
    public DateFormat convert(String text) {
      try {
        return DateFormat.parse(text);
      } catch (IllegalArgumentException e) {
        throw new TypeConversionException(
            "'" + text + "' is not a pattern such as dd/MM/yyyy: " + e.getMessage());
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
