package io.financechain.server.api.limits;

import com.google.common.base.Throwables;
import com.google.protobuf.Any;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.util.Durations;
import com.google.rpc.RetryInfo;
import com.google.rpc.Status;
import io.financechain.server.refusal.RefusalException;
import java.time.Duration;

/** Wraps an OVERLOADED refusal of which it is known when a retry can pass. */
public final class RetryLaterException extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final Duration delay;

  public RetryLaterException(RefusalException refusal, Duration delay) {
    super(refusal.getMessage(), refusal, false, false);
    this.delay = delay;
  }

  /** Returns a failure's status with the failure's own delay, if it has one. */
  public static Status withDelay(Status status, Throwable failure) {
    for (Throwable cause : Throwables.getCausalChain(failure)) {
      if (cause instanceof RetryLaterException later) {
        RetryInfo retry =
            RetryInfo.newBuilder()
                .setRetryDelay(Durations.fromMillis(later.delay.toMillis()))
                .build();
        return status.toBuilder()
            .clearDetails()
            .addAllDetails(
                status.getDetailsList().stream()
                    .map(detail -> detail.is(RetryInfo.class) ? Any.pack(retry) : detail)
                    .toList())
            .build();
      }
    }
    return status;
  }

  /** Returns the delay that a status asks for, or zero. */
  public static Duration delayOf(Status status) {
    try {
      for (Any detail : status.getDetailsList()) {
        if (detail.is(RetryInfo.class)) {
          return Duration.ofMillis(
              Durations.toMillis(detail.unpack(RetryInfo.class).getRetryDelay()));
        }
      }
      return Duration.ZERO;
    } catch (InvalidProtocolBufferException e) {
      throw new IllegalArgumentException("a status has a damaged delay", e);
    }
  }
}
