package io.financechain.client;

import io.financechain.v1.ErrorReason;
import org.jspecify.annotations.Nullable;

/** The server could not be reached, or had no room, until the deadline. Nothing was changed. */
public final class UnavailableException extends LedgerException {
  private static final long serialVersionUID = 1;

  /** From the server's RetryInfo. */
  final long retryDelayNanos;

  /** Makes one, as for a test. */
  public UnavailableException(ErrorReason reason, String message, @Nullable Throwable cause) {
    this(reason, message, cause, 0);
  }

  UnavailableException(
      ErrorReason reason, String message, @Nullable Throwable cause, long retryDelayNanos) {
    super(reason, message, cause);
    this.retryDelayNanos = retryDelayNanos;
  }
}
