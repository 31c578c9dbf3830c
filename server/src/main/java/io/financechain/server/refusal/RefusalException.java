package io.financechain.server.refusal;

import static io.financechain.v1.ErrorReason.ACCOUNT_NOT_FOUND;
import static io.financechain.v1.ErrorReason.HOLD_NOT_FOUND;
import static io.financechain.v1.ErrorReason.INVALID_REQUEST;
import static io.financechain.v1.ErrorReason.TRANSACTION_NOT_FOUND;

import com.google.common.base.Throwables;
import io.financechain.v1.ErrorReason;
import org.jspecify.annotations.Nullable;

/** Carries a refusal up the stack or through a future. It is no fault, so it has no stack trace. */
public final class RefusalException extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final transient Refusal refusal;
  final boolean replayed;

  public RefusalException(Refusal refusal) {
    this(refusal, false);
  }

  /** It is replayed if an earlier request under the same key got it. */
  public RefusalException(Refusal refusal, boolean replayed) {
    super(refusal.message(), null, false, false);
    this.replayed = replayed;
    this.refusal = refusal;
  }

  public RefusalException(ErrorReason reason, String message) {
    this(new Refusal(reason, message));
  }

  /** Returns the exception for a malformed request. */
  public static RefusalException invalid(String message) {
    return new RefusalException(INVALID_REQUEST, message);
  }

  /** Returns the exception whose message is the account's name followed by the cause. */
  public static RefusalException ofAccount(ErrorReason reason, String accountId, String cause) {
    return new RefusalException(Refusal.ofAccount(reason, accountId, cause));
  }

  /** Returns the refusal that a future failed with, or null if it failed with a fault. */
  public static @Nullable Refusal find(Throwable failure) {
    return Throwables.getRootCause(failure) instanceof RefusalException e ? e.refusal : null;
  }

  public Refusal refusal() {
    return refusal;
  }

  public static RefusalException noAccount(String accountId) {
    return ofAccount(ACCOUNT_NOT_FOUND, accountId, "does not exist");
  }

  public static RefusalException noHold(long holdId) {
    return new RefusalException(HOLD_NOT_FOUND, "hold " + holdId + " does not exist");
  }

  public static RefusalException noTransaction(long sequence) {
    return new RefusalException(
        TRANSACTION_NOT_FOUND, "transaction " + sequence + " does not exist");
  }
}
