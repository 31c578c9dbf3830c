package io.financechain.client;

import io.financechain.v1.LedgerSeal;
import io.financechain.v1.SealTotal;
import java.time.Instant;
import java.util.List;

/** The ledger's commitment to every account's balance at one moment. */
public final class Seal extends ProtoValue<LedgerSeal> {
  Seal(LedgerSeal proto) {
    super(proto);
  }

  /** Returns the value of a message, as for a test. */
  public static Seal of(LedgerSeal proto) {
    return new Seal(proto);
  }

  /** Returns its own place in the journal. */
  public long sequence() {
    return proto.getSequence();
  }

  /** Returns the last transaction that it takes in. */
  public long asOfSequence() {
    return proto.getAsOfSequence();
  }

  /** Returns a time before which the ledger has no transaction that it leaves out. */
  public Instant asOfTime() {
    return Values.instant(proto.getAsOfTime());
  }

  /** Returns how many accounts it has. */
  public long accounts() {
    return proto.getAccounts();
  }

  /**
   * Returns the sums of the positive and of the negative balances, by asset; none if the token may
   * not see them.
   */
  public List<SealTotal> totals() {
    return proto.getTotalsList();
  }
}
