package io.financechain.client;

import io.financechain.v1.ErrorReason;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;

/** The ledger said no, and changed nothing. The commonest reasons have subclasses. */
public class RefusedException extends LedgerException {
  private static final long serialVersionUID = 1;

  /** The account at fault, or empty. */
  private final String accountId;

  /** Whether an earlier request got this refusal. */
  private final boolean replayed;

  /** The index of the write at fault in a group, or empty. */
  private final String item;

  /**
   * Makes one, as for a test. The details are those of the API's ErrorInfo, such as {@code
   * account_id}.
   */
  public RefusedException(ErrorReason reason, String message, Map<String, String> details) {
    super(reason, message, null);
    this.accountId = details.getOrDefault("account_id", "");
    this.item = details.getOrDefault("item", "");
    this.replayed = details.containsKey("replayed");
  }

  /** Returns the index, from 0, of the write at fault in an atomic group or a preview. */
  public OptionalInt item() {
    return item.matches("[0-9]{1,9}")
        ? OptionalInt.of(Integer.parseInt(item))
        : OptionalInt.empty();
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

  @Override
  final List<Object> details() {
    return List.of(accountId, item, replayed);
  }
}
