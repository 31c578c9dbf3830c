package io.financechain.client;

import io.financechain.format.Effect;
import io.financechain.v1.GroupPlace;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;

/** One change to the ledger. */
public final class Transaction extends ProtoValue<io.financechain.v1.Transaction> {
  Transaction(io.financechain.v1.Transaction proto) {
    super(proto);
  }

  /** Returns the value of a message, as for a test. */
  public static Transaction of(io.financechain.v1.Transaction proto) {
    return new Transaction(proto);
  }

  /** Returns its place in the journal: from 1, without gaps. */
  public long sequence() {
    return proto.getSequence();
  }

  /** Returns its time, which never goes back. */
  public Instant time() {
    return Values.instant(proto.getTime());
  }

  /** Returns the date under which it is booked: that of its request, or else its time. */
  public Instant effectiveAt() {
    return proto.hasEffectiveAt() ? Values.instant(proto.getEffectiveAt()) : time();
  }

  /** Returns the accounts at the other end of an account's legs and holds, each once. */
  public List<String> counterparties(String accountId) {
    Set<String> others = new LinkedHashSet<>();
    for (io.financechain.v1.Leg leg : proto.getLegsList()) {
      others.add(otherEnd(accountId, leg.getOrigin(), leg.getDestination()));
    }
    others.add(otherEnd(accountId, proto.getHold().getOrigin(), proto.getHold().getDestination()));
    others.remove("");
    return List.copyOf(others);
  }

  private static String otherEnd(String accountId, String origin, String destination) {
    if (origin.equals(accountId)) {
      return destination;
    }
    return destination.equals(accountId) ? origin : "";
  }

  /** Returns what kind of change it is. */
  public io.financechain.v1.Transaction.Type type() {
    return proto.getType();
  }

  /** Returns the name of the token that made it, if there was one. */
  public Optional<String> actor() {
    return Values.unlessEmpty(proto.getActor());
  }

  /** Returns the key of its request, if that had one. */
  public Optional<String> idempotencyKey() {
    return Values.unlessEmpty(proto.getIdempotencyKey());
  }

  /** Returns the metadata of its request. */
  public Map<String, String> metadata() {
    return proto.getMetadataMap();
  }

  /** Returns the money that moved, in order. */
  public List<Leg> legs() {
    return proto.getLegsList().stream().map(Leg::new).toList();
  }

  /** Returns the hold that it places, changes or ends, if any. */
  public OptionalLong holdId() {
    return Values.unlessZero(proto.getHold().getHoldId());
  }

  /** Returns the sequence that it reverses, if any. */
  public OptionalLong reverses() {
    return Values.unlessZero(proto.getReverses());
  }

  /** Returns the sequence that it refunds, if any. */
  public OptionalLong refunds() {
    return proto.getType() == io.financechain.v1.Transaction.Type.REFUND
        ? OptionalLong.of(proto.getRefund().getSequence())
        : OptionalLong.empty();
  }

  /**
   * Returns the sum of each leg's refunds, or nothing if it has had none. A watch never shows any.
   */
  public List<BigDecimal> refunded() {
    return proto.getRefundedList().stream().map(Effect::amount).toList();
  }

  /** Returns the conditions of its request. */
  public List<Condition> conditions() {
    return proto.getConditionsList().stream().map(Condition::new).toList();
  }

  /** Returns its place in an atomic group, if it is in one. */
  public Optional<GroupPlace> group() {
    return proto.hasGroup() ? Optional.of(proto.getGroup()) : Optional.empty();
  }

  /** Returns the sequence that has reversed it, if any. A watch never shows one. */
  public OptionalLong reversedBy() {
    return Values.unlessZero(proto.getReversedBy());
  }
}
