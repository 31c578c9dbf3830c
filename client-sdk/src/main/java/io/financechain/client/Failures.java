package io.financechain.client;

import static io.financechain.v1.ErrorReason.PERMISSION_DENIED;

import com.google.protobuf.Any;
import com.google.protobuf.Descriptors;
import com.google.protobuf.Duration;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Message;
import com.google.rpc.ErrorInfo;
import com.google.rpc.RetryInfo;
import com.google.rpc.Status;
import io.financechain.v1.ErrorReason;
import io.grpc.Metadata;
import io.grpc.protobuf.StatusProto;
import java.util.EnumSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;

/** The one place that says what a failed call means. */
final class Failures {
  /** Refusals that come before the key is looked at, and so say nothing of an earlier attempt. */
  private static final Set<ErrorReason> BEFORE_THE_KEY =
      EnumSet.of(
          ErrorReason.ERROR_REASON_UNSPECIFIED,
          ErrorReason.UNAUTHENTICATED,
          ErrorReason.PERMISSION_DENIED,
          ErrorReason.SIGNATURE_INVALID,
          ErrorReason.SIGNATURE_REQUIRED,
          ErrorReason.LEDGER_NOT_FOUND,
          ErrorReason.LEDGER_ID_MISMATCH,
          ErrorReason.INTERNAL_ERROR);

  /** It is the longest timeout, and keeps a sum of nanoseconds from overflowing. */
  private static final long LONGEST_RETRY_DELAY_SECONDS = TimeUnit.DAYS.toSeconds(366);

  private Failures() {}

  /**
   * Returns an {@link UnavailableException} if the call is worth trying again, or else its refusal.
   */
  static LedgerException of(io.grpc.Status status, Metadata trailers, String address) {
    Status full = withDetails(status, trailers);
    ErrorInfo info = info(full);
    return switch (status.getCode()) {
      case UNAVAILABLE, DEADLINE_EXCEEDED, CANCELLED, INTERNAL, UNKNOWN, ABORTED ->
          new UnavailableException(
              reason(info),
              info.getReason().isEmpty() ? silence(status, address) : full.getMessage(),
              status.getCause(),
              askedNanos(full));
      // With no reason, this one comes from a transport that may have passed the request on.
      case RESOURCE_EXHAUSTED ->
          new UnavailableException(reason(info), full.getMessage(), null, askedNanos(full));
      case UNIMPLEMENTED ->
          full.getMessage().startsWith("Method not found") ? tooOld() : refusal(full);
      default -> refusal(full);
    };
  }

  private static Status withDetails(io.grpc.Status status, Metadata trailers) {
    try {
      return StatusProto.fromStatusAndTrailers(status, trailers);
    } catch (IllegalArgumentException e) {
      return StatusProto.fromStatusAndTrailers(status, null);
    }
  }

  static RefusedException refusal(Status status) {
    ErrorInfo info = info(status);
    ErrorReason reason = reason(info);
    String message = status.getMessage();
    Map<String, String> details = info.getMetadataMap();
    if (reason == ErrorReason.INSUFFICIENT_FUNDS) {
      return new InsufficientFundsException(reason, message, details);
    }
    if (reason == ErrorReason.IDEMPOTENCY_KEY_REUSED) {
      return new KeyReusedException(reason, message, details);
    }
    return switch (io.grpc.Status.fromCodeValue(status.getCode()).getCode()) {
      case INVALID_ARGUMENT -> new InvalidRequestException(reason, message, details);
      case NOT_FOUND -> new NotFoundException(reason, message, details);
      case ALREADY_EXISTS -> new AlreadyExistsException(reason, message, details);
      case UNAUTHENTICATED, PERMISSION_DENIED -> new NotAllowedException(reason, message, details);
      default -> new RefusedException(reason, message, details);
    };
  }

  /** Returns whether an attempt that reached the server may have done something. */
  static boolean leavesDoubt(LedgerException failure) {
    return (failure instanceof UnavailableException
            || failure.reason() == ErrorReason.ERROR_REASON_UNSPECIFIED)
        && failure.reason() != ErrorReason.OVERLOADED
        && failure.reason() != ErrorReason.NO_LEADER
        && failure.reason() != ErrorReason.AUTH_UNAVAILABLE;
  }

  /** Returns what a write's caller is told of its last failure. */
  static LedgerException ofWrite(LedgerException last, String key, boolean inDoubt) {
    boolean settled = last instanceof RefusedException && !BEFORE_THE_KEY.contains(last.reason());
    return inDoubt && !settled ? new OutcomeUnknownException(key, last) : last;
  }

  /** Returns how long the server asked to be left alone, or 0. */
  static long retryDelayNanos(LedgerException failure) {
    return failure instanceof UnavailableException busy ? busy.retryDelayNanos : 0;
  }

  static InvalidRequestException tooOld() {
    return new InvalidRequestException(
        ErrorReason.INVALID_REQUEST,
        "the server, or a node on the way to it, is of an older version that lacks this; upgrade it first");
  }

  static UnavailableException closed() {
    return new UnavailableException(
        ErrorReason.ERROR_REASON_UNSPECIFIED, "the client is closed", null);
  }

  private static String silence(io.grpc.Status status, String address) {
    Throwable root = status.getCause();
    while (root != null && root.getCause() != null) {
      root = root.getCause();
    }
    String detail =
        status.getCode() == io.grpc.Status.Code.DEADLINE_EXCEEDED
            ? "the time ran out"
            : String.valueOf(root != null ? root.getMessage() : status.getDescription());
    // Netty's native transport puts the system call in front of the cause, and may add a dump.
    return "no answer from "
        + address
        + ": "
        + detail
            .replaceFirst("^\\w+\\(\\.\\.\\) failed[^:]*: ", "")
            .replaceFirst("(?s)(\\n|\\.? Hex dump|: [0-9a-f]{24}).*", "");
  }

  private static ErrorInfo info(Status status) {
    return detail(status, ErrorInfo.getDefaultInstance());
  }

  private static long askedNanos(Status status) {
    Duration delay = detail(status, RetryInfo.getDefaultInstance()).getRetryDelay();
    long seconds = Math.max(0, Math.min(delay.getSeconds(), LONGEST_RETRY_DELAY_SECONDS));
    return TimeUnit.SECONDS.toNanos(seconds) + delay.getNanos();
  }

  private static <M extends Message> M detail(Status status, M absent) {
    for (Any detail : status.getDetailsList()) {
      try {
        if (detail.isSameTypeAs(absent)) {
          return detail.unpackSameTypeAs(absent);
        }
      } catch (InvalidProtocolBufferException e) {
        break;
      }
    }
    return absent;
  }

  /** A newer server may give a reason that is not known here. */
  private static ErrorReason reason(ErrorInfo info) {
    Descriptors.EnumValueDescriptor known =
        ErrorReason.getDescriptor().findValueByName(info.getReason());
    return known == null ? ErrorReason.ERROR_REASON_UNSPECIFIED : ErrorReason.valueOf(known);
  }
}
