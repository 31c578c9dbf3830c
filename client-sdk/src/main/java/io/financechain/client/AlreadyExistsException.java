package io.financechain.client;

import io.financechain.v1.ErrorReason;
import java.util.Map;

/** The account or asset exists already. */
public final class AlreadyExistsException extends RefusedException {
  private static final long serialVersionUID = 1;

  /**
   * Makes one, as for a test. The details are those of the API's ErrorInfo, such as {@code
   * account_id}.
   */
  public AlreadyExistsException(ErrorReason reason, String message, Map<String, String> details) {
    super(reason, message, details);
  }
}
