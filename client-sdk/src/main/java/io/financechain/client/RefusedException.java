package io.financechain.client;

import io.financechain.v1.ErrorReason;
import java.util.Map;
import java.util.Optional;

/** The ledger said no, and changed nothing. The commonest reasons have subclasses. */
public class RefusedException extends LedgerException {
  private static final long serialVersionUID = 1;

  /** The account at fault, or empty. */
  private final String accountId;

  /** Whether an earlier request got this refusal. */
  private final boolean replayed;

  RefusedException(ErrorReason reason, String message, Map<String, String> details) {
    super(reason, message, null);
    this.accountId = details.getOrDefault("account_id", "");
    this.replayed = details.containsKey("replayed");
  }

  /** Returns the account at fault, if one is. */
  public Optional<String> accountId() {
    return Values.unlessEmpty(accountId);
  }

  /**
   * Returns whether an earlier request under the same key got this refusal. It stands: try a new
   * key.
   */
  public boolean replayed() {
    return replayed;
  }
}
