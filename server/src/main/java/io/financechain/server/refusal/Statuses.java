package io.financechain.server.refusal;

import static io.financechain.v1.ErrorReason.ACCOUNT_CLOSED;
import static io.financechain.v1.ErrorReason.ACCOUNT_EXISTS;
import static io.financechain.v1.ErrorReason.ACCOUNT_FROZEN;
import static io.financechain.v1.ErrorReason.ACCOUNT_NOT_EMPTY;
import static io.financechain.v1.ErrorReason.ACCOUNT_NOT_FOUND;
import static io.financechain.v1.ErrorReason.ALREADY_REVERSED;
import static io.financechain.v1.ErrorReason.ASSET_EXISTS;
import static io.financechain.v1.ErrorReason.ASSET_MISMATCH;
import static io.financechain.v1.ErrorReason.ASSET_NOT_FOUND;
import static io.financechain.v1.ErrorReason.AUTH_UNAVAILABLE;
import static io.financechain.v1.ErrorReason.BALANCE_OVERFLOW;
import static io.financechain.v1.ErrorReason.CONDITION_FAILED;
import static io.financechain.v1.ErrorReason.ERROR_REASON_UNSPECIFIED;
import static io.financechain.v1.ErrorReason.HOLD_NOT_FOUND;
import static io.financechain.v1.ErrorReason.HOLD_NOT_OPEN;
import static io.financechain.v1.ErrorReason.IDEMPOTENCY_KEY_REUSED;
import static io.financechain.v1.ErrorReason.INSUFFICIENT_FUNDS;
import static io.financechain.v1.ErrorReason.INTERNAL_ERROR;
import static io.financechain.v1.ErrorReason.INVALID_AMOUNT;
import static io.financechain.v1.ErrorReason.INVALID_REQUEST;
import static io.financechain.v1.ErrorReason.LEADER_LOST;
import static io.financechain.v1.ErrorReason.LEDGER_EXISTS;
import static io.financechain.v1.ErrorReason.LEDGER_ID_MISMATCH;
import static io.financechain.v1.ErrorReason.LEDGER_NOT_FOUND;
import static io.financechain.v1.ErrorReason.NODE_NOT_FOUND;
import static io.financechain.v1.ErrorReason.NOT_REVERSIBLE;
import static io.financechain.v1.ErrorReason.NO_LEADER;
import static io.financechain.v1.ErrorReason.OVERLOADED;
import static io.financechain.v1.ErrorReason.PERIOD_CLOSED;
import static io.financechain.v1.ErrorReason.REFUND_TOO_LARGE;
import static io.financechain.v1.ErrorReason.REQUEST_TOO_LARGE;
import static io.financechain.v1.ErrorReason.ROUTE_NOT_FOUND;
import static io.financechain.v1.ErrorReason.SAME_ACCOUNT;
import static io.financechain.v1.ErrorReason.SHUTTING_DOWN;
import static io.financechain.v1.ErrorReason.SIGNATURE_INVALID;
import static io.financechain.v1.ErrorReason.SIGNATURE_REQUIRED;
import static io.financechain.v1.ErrorReason.STORAGE_FAILED;
import static io.financechain.v1.ErrorReason.TOO_MANY_LEDGERS;
import static io.financechain.v1.ErrorReason.TRANSACTION_NOT_FOUND;

import com.google.common.base.Enums;
import com.google.common.base.Throwables;
import com.google.common.primitives.Ints;
import com.google.protobuf.Any;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.util.Durations;
import com.google.rpc.Code;
import com.google.rpc.ErrorInfo;
import com.google.rpc.RetryInfo;
import com.google.rpc.Status;
import io.financechain.v1.ErrorReason;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The one place that maps a refusal to its gRPC and HTTP status. */
public final class Statuses {
  private static final Logger LOG = LoggerFactory.getLogger(Statuses.class);
  private static final String DOMAIN = "financechain";
  private static final String ACCOUNT = "account_id";
  private static final String STATUS = "status";
  private static final String ITEM = "item";
  private static final String REPLAYED = "replayed";
  private static final RetryInfo RETRY_SOON =
      RetryInfo.newBuilder().setRetryDelay(Durations.fromMillis(100)).build();

  private Statuses() {}

  /**
   * Returns the status to send.
   *
   * @param replayed whether the refusal is that of an earlier request under the same key
   */
  public static Status of(Refusal refusal, boolean replayed) {
    ErrorInfo.Builder info =
        ErrorInfo.newBuilder().setReason(refusal.reason().name()).setDomain(DOMAIN);
    if (!refusal.accountId().isEmpty()) {
      info.putMetadata(ACCOUNT, refusal.accountId());
    }
    if (!refusal.status().isEmpty()) {
      info.putMetadata(STATUS, refusal.status());
    }
    if (refusal.item() != null) {
      info.putMetadata(ITEM, refusal.item().toString());
    }
    if (replayed) {
      info.putMetadata(REPLAYED, "true");
    }
    Status.Builder status =
        Status.newBuilder()
            .setCode(code(refusal.reason()).getNumber())
            .setMessage(refusal.message())
            .addDetails(Any.pack(info.build()));
    if (refusal.reason() == OVERLOADED) {
      status.addDetails(Any.pack(RETRY_SOON));
    }
    return status.build();
  }

  /** Returns the status for a failed call. A fault is logged, and the caller is told only that. */
  public static Status of(Throwable failure) {
    if (Throwables.getRootCause(failure) instanceof RefusalException refused) {
      return of(refused.refusal(), refused.replayed);
    }
    LOG.error("A request failed", failure);
    return of(new Refusal(INTERNAL_ERROR, "the server failed; its log has the cause"), false);
  }

  /** Returns a status's reason, which is unspecified if the transport made the status. */
  public static ErrorReason reason(Status status) {
    RefusalException refused = refusal(status);
    return refused == null ? ERROR_REASON_UNSPECIFIED : refused.refusal().reason();
  }

  /** Returns the refusal that a status was made of, or null if it gives no reason that is known. */
  public static @Nullable RefusalException refusal(Status status) {
    for (Any detail : status.getDetailsList()) {
      if (detail.is(ErrorInfo.class)) {
        try {
          ErrorInfo info = detail.unpack(ErrorInfo.class);
          ErrorReason reason = Enums.getIfPresent(ErrorReason.class, info.getReason()).orNull();
          return reason == null
              ? null
              : new RefusalException(
                  new Refusal(
                      reason,
                      status.getMessage(),
                      info.getMetadataOrDefault(ACCOUNT, ""),
                      info.getMetadataOrDefault(STATUS, ""),
                      Ints.tryParse(info.getMetadataOrDefault(ITEM, ""))),
                  info.containsMetadata(REPLAYED));
        } catch (InvalidProtocolBufferException e) {
          throw new IllegalArgumentException("a status has a damaged detail", e);
        }
      }
    }
    return null;
  }

  /** Returns the HTTP status code for a failed call. */
  public static int httpCode(Status status) {
    return switch (Code.forNumber(status.getCode())) {
      case INVALID_ARGUMENT -> reason(status) == REQUEST_TOO_LARGE ? 413 : 400;
      case UNAUTHENTICATED -> 401;
      case PERMISSION_DENIED -> 403;
      case NOT_FOUND -> 404;
      case UNIMPLEMENTED -> 405;
      case ALREADY_EXISTS -> 409;
      case FAILED_PRECONDITION -> 422;
      case RESOURCE_EXHAUSTED -> 429;
      case UNAVAILABLE, CANCELLED -> 503;
      default -> 500;
    };
  }

  private static Code code(ErrorReason reason) {
    return switch (reason) {
      case INVALID_REQUEST, INVALID_AMOUNT, REQUEST_TOO_LARGE -> Code.INVALID_ARGUMENT;
      case ACCOUNT_NOT_FOUND,
          ASSET_NOT_FOUND,
          HOLD_NOT_FOUND,
          TRANSACTION_NOT_FOUND,
          LEDGER_NOT_FOUND,
          NODE_NOT_FOUND,
          ROUTE_NOT_FOUND ->
          Code.NOT_FOUND;
      case METHOD_NOT_ALLOWED -> Code.UNIMPLEMENTED;
      case ACCOUNT_EXISTS, ASSET_EXISTS, LEDGER_EXISTS -> Code.ALREADY_EXISTS;
      case INSUFFICIENT_FUNDS,
          SAME_ACCOUNT,
          ASSET_MISMATCH,
          BALANCE_OVERFLOW,
          ACCOUNT_FROZEN,
          ACCOUNT_CLOSED,
          ACCOUNT_NOT_EMPTY,
          HOLD_NOT_OPEN,
          ALREADY_REVERSED,
          NOT_REVERSIBLE,
          CONDITION_FAILED,
          REFUND_TOO_LARGE,
          PERIOD_CLOSED,
          NOT_WITNESSED,
          IDEMPOTENCY_KEY_REUSED,
          LEDGER_ID_MISMATCH,
          TOO_MANY_LEDGERS,
          CLUSTER_UNCHANGED ->
          Code.FAILED_PRECONDITION;
      case UNAUTHENTICATED -> Code.UNAUTHENTICATED;
      case PERMISSION_DENIED, SIGNATURE_REQUIRED, SIGNATURE_INVALID -> Code.PERMISSION_DENIED;
      case OVERLOADED -> Code.RESOURCE_EXHAUSTED;
      case SHUTTING_DOWN, STORAGE_FAILED, AUTH_UNAVAILABLE, NO_LEADER, LEADER_LOST ->
          Code.UNAVAILABLE;
      case INTERNAL_ERROR, ERROR_REASON_UNSPECIFIED, UNRECOGNIZED -> Code.INTERNAL;
    };
  }
}
