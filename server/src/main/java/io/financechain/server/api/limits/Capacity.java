package io.financechain.server.api.limits;

import static io.financechain.v1.ErrorReason.OVERLOADED;

import io.financechain.server.refusal.RefusalException;
import io.financechain.server.shares.Holder;
import java.time.Duration;

/**
 * The bounds on what callers hold open.
 *
 * @param connections on each port
 * @param calls in all, from their headers until their reply has been read
 * @param streams how many of those may be watches or backups
 * @param bufferBytes for requests that are arriving and replies that are unread
 * @param reportBytes for the sums of trial balances that are being read
 * @param patience how long a caller may take to send a request or read a reply, and a connection
 *     may be idle
 */
public record Capacity(
    int connections,
    int calls,
    int streams,
    long bufferBytes,
    long reportBytes,
    Duration patience) {
  /** For all of a request's headers. A JWT with many claims is the largest. */
  public static final int HEADER_BYTES = 32 * 1024;

  /**
   * For the headers of a gRPC call, at either port that takes one. gRPC refuses more without a
   * reason, so there is room to refuse a long token with one.
   */
  public static final int GRPC_HEADER_BYTES = 2 * HEADER_BYTES;

  public static final Capacity DEFAULT =
      new Capacity(
          10_000,
          20_000,
          1000,
          Runtime.getRuntime().maxMemory() / 8,
          Runtime.getRuntime().maxMemory() / 10,
          Duration.ofSeconds(60));

  /** How often to look for callers who are past the patience. */
  public long sweepMillis() {
    return Math.max(1, patience.toMillis() / 16);
  }

  /** Returns the refusal of a call that there is no room for. */
  public static RefusalException overloaded(String what, Holder holder) {
    return new RefusalException(
        OVERLOADED,
        "the server has too many "
            + what
            + (holder.isAnyone() ? "" : ", or this token has its share of them,")
            + " and did nothing; try again");
  }

  public static RefusalException headersTooLarge() {
    return RefusalException.invalid(
        "the headers are past the limit of "
            + (HEADER_BYTES >> 10)
            + " KiB; a token counts towards it");
  }
}
