package io.financechain.client;

import io.financechain.format.Effect;
import io.financechain.v1.ErrorReason;
import java.math.BigDecimal;
import java.util.Optional;

/** A movement of one amount. */
public final class Leg extends ProtoValue<io.financechain.v1.Leg> {
  Leg(io.financechain.v1.Leg proto) {
    super(proto);
  }

  /** Returns a leg of money coming in. */
  public static Leg deposit(String destination, BigDecimal amount) {
    return of("", required("destination", destination), amount);
  }

  /** Returns a leg of money going out. */
  public static Leg withdraw(String origin, BigDecimal amount) {
    return of(required("origin", origin), "", amount);
  }

  /** Returns a leg between two accounts. */
  public static Leg transfer(String origin, String destination, BigDecimal amount) {
    return of(required("origin", origin), required("destination", destination), amount);
  }

  /**
   * Returns this leg in an asset. One that names none takes that of its accounts, else the default.
   */
  public Leg in(String asset) {
    return new Leg(proto.toBuilder().setAsset(asset).build());
  }

  /** Returns the account that is debited; empty for money coming in. */
  public Optional<String> origin() {
    return Values.unlessEmpty(proto.getOrigin());
  }

  /** Returns the account that is credited; empty for money going out. */
  public Optional<String> destination() {
    return Values.unlessEmpty(proto.getDestination());
  }

  /** Returns the amount. */
  public BigDecimal amount() {
    return Effect.amount(proto.getAmount());
  }

  /** Returns the asset's code, which a leg of a transaction always has. */
  public String asset() {
    return proto.getAsset();
  }

  private static Leg of(String origin, String destination, BigDecimal amount) {
    return new Leg(
        io.financechain.v1.Leg.newBuilder()
            .setOrigin(origin)
            .setDestination(destination)
            .setAmount(Values.text(amount))
            .build());
  }

  /** An empty id would turn a transfer into money that comes from nowhere, or goes there. */
  private static String required(String role, String accountId) {
    if (accountId.isEmpty()) {
      throw new InvalidRequestException(ErrorReason.INVALID_REQUEST, role + " is required");
    }
    return Values.text(accountId);
  }
}
