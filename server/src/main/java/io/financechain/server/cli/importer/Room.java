package io.financechain.server.cli.importer;

import com.google.common.util.concurrent.Uninterruptibles;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.financechain.client.UnavailableException;
import io.financechain.v1.ErrorReason;
import java.time.Duration;
import java.util.function.Supplier;

/**
 * Waits out a busy server. Under a token's rate, the wait after one call can be longer than any
 * timeout.
 */
final class Room {
  private Room() {}

  /** Makes a call again and again, until it is not shed. */
  @CanIgnoreReturnValue
  static <T> T await(Supplier<T> call) {
    while (true) {
      try {
        return call.get();
      } catch (UnavailableException e) {
        if (e.reason() != ErrorReason.OVERLOADED) {
          throw e;
        }
        Uninterruptibles.sleepUninterruptibly(Duration.ofSeconds(1));
      }
    }
  }
}
