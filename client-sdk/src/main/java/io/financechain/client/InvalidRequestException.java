package io.financechain.client;

import io.financechain.v1.ErrorReason;
import java.util.Map;

/** A field is missing, malformed or past a limit. */
public final class InvalidRequestException extends RefusedException {
  private static final long serialVersionUID = 1;

  InvalidRequestException(ErrorReason reason, String message) {
    super(reason, message, Map.of());
  }

  /**
   * Makes one, as for a test. The details are those of the API's ErrorInfo, such as {@code
   * account_id}.
   */
  public InvalidRequestException(ErrorReason reason, String message, Map<String, String> details) {
    super(reason, message, details);
  }
}
