package io.financechain.server.capacity;

import static io.financechain.v1.ErrorReason.OVERLOADED;

import io.financechain.server.refusal.RefusalException;
import java.time.Duration;

/**
 * The bounds on what callers hold open.
 *
 * @param connections on each port
 * @param calls in all, from their headers until their reply has been read
 * @param streams how many of those may be watches or backups
 * @param bufferBytes for requests that are arriving and replies that are unread
 * @param patience how long a caller may take to send a request or read a reply, and a connection
 *     may be idle
 */
public record Capacity(
    int connections, int calls, int streams, long bufferBytes, Duration patience) {
  public static final Capacity DEFAULT =
      new Capacity(
          10_000, 20_000, 1000, Runtime.getRuntime().maxMemory() / 8, Duration.ofSeconds(60));

  /** How often to look for callers who are past the patience. */
  public long sweepMillis() {
    return Math.max(1, patience.toMillis() / 16);
  }

  /** Returns the refusal of a call that there is no room for. */
  public static RefusalException overloaded(String what) {
    return new RefusalException(
        OVERLOADED, "the server has too many " + what + " and did nothing; try again");
  }
}
