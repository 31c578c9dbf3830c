package io.financechain.client;

import io.financechain.format.Effect;
import io.financechain.format.TreeHead;
import io.financechain.format.VerificationException;
import io.financechain.v1.Block;
import io.financechain.v1.StatementPeriod;
import java.math.BigDecimal;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** What a statement that has passed its check shows. */
public final class StatementSummary {
  private final TreeHead tree;
  private final @Nullable StatementPeriod period;
  private final ChainCheck chain;
  private final Block any;
  private final long firstHeight;
  private final @Nullable Block closing;

  /** The closing block is null if the account was opened only after the period. */
  StatementSummary(
      TreeHead tree,
      @Nullable StatementPeriod period,
      ChainCheck chain,
      long firstHeight,
      @Nullable Block closing)
      throws VerificationException {
    this.tree = tree;
    this.period = period;
    this.chain = chain;
    this.any = chain.requireLast();
    this.firstHeight = firstHeight;
    this.closing = closing;
  }

  /** Returns what its checkpoint says. */
  public TreeHead tree() {
    return tree;
  }

  /** Returns the account. */
  public String accountId() {
    return any.getAccountId();
  }

  /** Returns the account's asset. */
  public String asset() {
    return any.getAsset();
  }

  /**
   * Returns the period of which it has every block, or nothing if it is not a complete statement.
   */
  public Optional<StatementPeriod> period() {
    return Optional.ofNullable(period);
  }

  /** Returns the height of its first transaction, or nothing if its period is quiet. */
  public OptionalLong firstHeight() {
    return Values.unlessZero(firstHeight);
  }

  /** Returns the height at which it leaves the account; 0 if that was opened only later. */
  public long lastHeight() {
    return closing == null ? 0 : closing.getHeight();
  }

  /** Returns the balance at that height. Only a complete statement shows that none came later. */
  public BigDecimal closingBalance() {
    return closing == null
        ? BigDecimal.valueOf(0, Effect.amount(any.getBalance()).scale())
        : Effect.amount(closing.getBalance());
  }

  /**
   * Returns the height from which the owner's signatures were required. Before that the statement
   * does not show which key the account had, or whether it had one.
   */
  public OptionalLong consentCheckedFrom() {
    return Values.unlessZero(chain.consent.firstChecked());
  }

  /** Returns the transactions that replaced the account's owner key without its signature. */
  public List<Transaction> recoveries() {
    return chain.consent.recoveries().stream().map(Transaction::new).toList();
  }

  /**
   * Returns whether it has the account's first block, which alone ties the header's default asset
   * to the checkpoint.
   */
  public boolean showsDefaultAsset() {
    return chain.firstHeight() == 1;
  }
}
