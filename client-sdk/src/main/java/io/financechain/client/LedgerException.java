package io.financechain.client;

import io.financechain.v1.ErrorReason;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A call failed. There are three kinds: a {@link RefusedException} and an {@link
 * UnavailableException} mean that this call changed nothing, and an {@link OutcomeUnknownException}
 * may have.
 */
public abstract class LedgerException extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** What the server gave. */
  private final ErrorReason reason;

  LedgerException(ErrorReason reason, String message, @Nullable Throwable cause) {
    super(message, cause);
    this.reason = reason;
  }

  /**
   * Returns the server's reason; {@code ERROR_REASON_UNSPECIFIED} if it gave none that is known
   * here.
   */
  public ErrorReason reason() {
    return reason;
  }

  /** Returns whether another is of the same class, and has the same reason, message and details. */
  public final boolean isSameAs(LedgerException other) {
    return getClass() == other.getClass()
        && reason == other.reason
        && Objects.equals(getMessage(), other.getMessage())
        && details().equals(other.details());
  }

  List<Object> details() {
    return List.of();
  }
}
