package io.financechain.server.cli;

import static com.google.common.base.Preconditions.checkArgument;

import com.google.common.net.HostAndPort;
import io.financechain.format.VerifierKey;
import io.financechain.server.ledger.Assets;
import io.financechain.server.refusal.RefusalException;
import io.financechain.v1.Asset;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads the values of flags. */
final class Converters {
  private Converters() {}

  /** HOST:PORT, with brackets around an IPv6 host. */
  static final class Address implements ITypeConverter<HostAndPort> {
    @Override
    public HostAndPort convert(String text) {
      try {
        HostAndPort address = HostAndPort.fromString(text);
        checkArgument(address.hasPort() && !address.getHost().isEmpty());
        return address;
      } catch (IllegalArgumentException e) {
        throw new TypeConversionException(
            "'" + text + "' is not HOST:PORT, such as 127.0.0.1:50051");
      }
    }
  }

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
      String[] parts = text.split(":", 2);
      Asset currency = Assets.currency(parts[0]);
      if (currency != null
          && (parts.length == 1 || parts[1].equals(Integer.toString(currency.getScale())))) {
        return currency;
      }
      if (currency != null || parts.length == 1 || !parts[1].matches("[0-9]{1,2}")) {
        throw new TypeConversionException(
            "'"
                + text
                + "' is neither an ISO 4217 code such as EUR, nor another code with its scale such as POINTS:0");
      }
      Asset asset = Assets.of(parts[0], Integer.parseInt(parts[1]));
      try {
        Assets.check(asset);
      } catch (RefusalException e) {
        throw new TypeConversionException(e.getMessage());
      }
      return asset;
    }
  }
}
