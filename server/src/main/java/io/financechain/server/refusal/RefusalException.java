package io.financechain.server.refusal;

import static io.financechain.v1.ErrorReason.INVALID_REQUEST;
import static io.financechain.v1.ErrorReason.LEADER_LOST;
import static io.financechain.v1.ErrorReason.LEDGER_EXISTS;
import static io.financechain.v1.ErrorReason.LEDGER_NOT_FOUND;
import static io.financechain.v1.ErrorReason.NO_LEADER;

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

  /** Returns whether a future failed with a refusal for this reason. */
  public static boolean isFor(ErrorReason reason, Throwable failure) {
    Refusal refusal = find(failure);
    return refusal != null && refusal.reason() == reason;
  }

  /** Runs a check of an item of a group, and names the item in any refusal. */
  public static void inItem(int index, Runnable check) {
    try {
      check.run();
    } catch (RefusalException e) {
      throw new RefusalException(e.refusal.ofItem(index));
    }
  }

  public Refusal refusal() {
    return refusal;
  }

  public static RefusalException noLedger(String name) {
    return new RefusalException(
        LEDGER_NOT_FOUND, "ledger " + Refusal.quote(name) + " does not exist");
  }

  public static RefusalException ledgerExists(String name) {
    return new RefusalException(LEDGER_EXISTS, "ledger " + Refusal.quote(name) + " exists already");
  }

  public static RefusalException noLeader() {
    return new RefusalException(
        NO_LEADER,
        "no leader with a majority of the replicas was found, and nothing was done; try again");
  }

  public static RefusalException leaderLost() {
    return new RefusalException(
        LEADER_LOST,
        "the leader changed or fell silent, and the outcome is unknown; retry with the same idempotency key");
  }

  public static RefusalException notUnicode(String field) {
    return invalid(field + " is not valid Unicode: it has half a surrogate pair");
  }
}
