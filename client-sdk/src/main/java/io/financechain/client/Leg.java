package io.financechain.client;

import io.financechain.format.Effect;
import io.financechain.v1.ErrorReason;
import java.math.BigDecimal;
import java.util.Optional;
import java.util.stream.Stream;

/** A movement of one amount. */
public final class Leg extends ProtoValue<io.financechain.v1.Leg> {
  Leg(io.financechain.v1.Leg proto) {
    super(proto);
  }

  /** Returns the value of a message, as for a test. */
  public static Leg of(io.financechain.v1.Leg proto) {
    return new Leg(proto);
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
   * Returns a leg that moves all that an account has available, when its turn comes, to another.
   */
  public static Leg transferAll(String origin, String destination) {
    return transfer(origin, destination, BigDecimal.ZERO).ofAll();
  }

  /** Returns a leg that takes out all that an account has available when its turn comes. */
  public static Leg withdrawAll(String origin) {
    return withdraw(origin, BigDecimal.ZERO).ofAll();
  }

  /**
   * Returns this leg with its amount as the most. It then moves what is available, and never draws
   * on an overdraft.
   */
  public Leg upTo() {
    return new Leg(proto.toBuilder().setUpTo(true).build());
  }

  /** Returns this leg with more accounts that pay, in order, what its origin cannot. */
  public Leg fallingBackOn(String... origins) {
    return new Leg(
        proto.toBuilder()
            .addAllFallbackOrigins(Stream.of(origins).map(Values::text).toList())
            .build());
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

  /**
   * Returns the amount.
   *
   * @throws IllegalStateException for a leg that asks for all there is
   */
  public BigDecimal amount() {
    if (proto.getAmount().isEmpty()) {
      throw new IllegalStateException("the leg asks for all there is; its receipt has the amount");
    }
    return Effect.amount(proto.getAmount());
  }

  /** Returns the asset's code, which a leg of a transaction always has. */
  public String asset() {
    return proto.getAsset();
  }

  boolean isFlexible() {
    return proto.getUpTo() || proto.getFallbackOriginsCount() > 0;
  }

  /**
   * No leg here loses an end by mistake, so a strict ledger may be told that it is meant. A server
   * of version 0.1 has no such ledger, and does right to drop that.
   */
  io.financechain.v1.Leg toSend() {
    return proto.getOrigin().isEmpty() || proto.getDestination().isEmpty()
        ? proto.toBuilder().setExternal(true).build()
        : proto;
  }

  private Leg ofAll() {
    return new Leg(proto.toBuilder().clearAmount().setUpTo(true).build());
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
