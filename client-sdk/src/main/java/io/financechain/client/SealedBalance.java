package io.financechain.client;

import io.financechain.format.Seals;
import io.financechain.v1.BalanceProof;
import io.financechain.v1.Checkpoint;
import java.math.BigDecimal;

/**
 * An account's balance that has been shown to be counted in a seal. Keep its {@link #proto}, which
 * is the proof.
 */
public final class SealedBalance extends ProtoValue<BalanceProof> {
  SealedBalance(BalanceProof proto) {
    super(proto);
  }

  /** Returns the account. */
  public String accountId() {
    return proto.getBlock().getAccountId();
  }

  /** Returns its balance as of the seal. */
  public BigDecimal balance() {
    return block().balance();
  }

  /** Returns its latest block as of the seal. */
  public Block block() {
    return new Block(proto.getBlock());
  }

  /** Returns the seal. */
  public Seal seal() {
    return new Seal(Seals.of(proto.getSeal()));
  }

  /** Returns the signed checkpoint that has the seal. */
  public Checkpoint checkpoint() {
    return proto.getCheckpoint();
  }
}
