package io.financechain.client;

import io.financechain.v1.ErrorReason;
import java.util.Map;

/** An account, asset, hold, transaction or ledger does not exist. */
public final class NotFoundException extends RefusedException {
  private static final long serialVersionUID = 1;

  /**
   * Makes one, as for a test. The details are those of the API's ErrorInfo, such as {@code
   * account_id}.
   */
  public NotFoundException(ErrorReason reason, String message, Map<String, String> details) {
    super(reason, message, details);
  }
}
