package io.financechain.client;

import static java.util.Objects.requireNonNull;

import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What became of one write of a batch. */
public final class Outcome {
  private final @Nullable Receipt receipt;
  private final @Nullable LedgerException failure;

  Outcome(@Nullable Receipt receipt, @Nullable LedgerException failure) {
    this.receipt = receipt;
    this.failure = failure;
  }

  /** Returns that of a write which was applied, as for a test. */
  public static Outcome of(Receipt receipt) {
    return new Outcome(receipt, null);
  }

  /** Returns that of a write which failed, as for a test. */
  public static Outcome of(LedgerException failure) {
    return new Outcome(null, failure);
  }

  /** Returns the receipt, or throws the {@link #failure}. */
  public Receipt receipt() {
    if (receipt == null) {
      throw requireNonNull(failure);
    }
    return receipt;
  }

  /** Returns what the write would have thrown as a call of its own, if anything. */
  public Optional<LedgerException> failure() {
    return Optional.ofNullable(failure);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Outcome that
        && Objects.equals(receipt, that.receipt)
        && (failure == null || (that.failure != null && failure.isSameAs(that.failure)));
  }

  @Override
  public int hashCode() {
    return failure == null ? Objects.hashCode(receipt) : failure.reason().hashCode();
  }

  @Override
  public String toString() {
    return String.valueOf(receipt != null ? receipt : failure);
  }
}
