package io.financechain.client;

import io.financechain.v1.ErrorReason;

/**
 * A write was sent and not answered, so it may or may not have been applied. Submit it again under
 * the same {@link #idempotencyKey}: it is then applied once in all. It stays in doubt until one
 * gets a receipt, or a refusal by the ledger's rules.
 */
public final class OutcomeUnknownException extends LedgerException {
  private static final long serialVersionUID = 1;

  /** That of the write. */
  private final String idempotencyKey;

  /** Makes one from the failure of the last attempt, as for a test. */
  public OutcomeUnknownException(String idempotencyKey, LedgerException last) {
    super(
        last instanceof RefusedException ? ErrorReason.ERROR_REASON_UNSPECIFIED : last.reason(),
        "outcome unknown ("
            + last.getMessage()
            + ")"
            + (idempotencyKey.isEmpty()
                ? ""
                : "; send it again with the idempotency key " + idempotencyKey),
        last);
    this.idempotencyKey = idempotencyKey;
  }

  /**
   * Returns the key under which the write was sent; empty for a reset or another change that has
   * none.
   */
  public String idempotencyKey() {
    return idempotencyKey;
  }
}
