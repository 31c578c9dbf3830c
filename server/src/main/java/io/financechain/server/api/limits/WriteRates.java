package io.financechain.server.api.limits;

import static io.financechain.v1.ErrorReason.OVERLOADED;

import io.financechain.server.access.Caller;
import io.financechain.server.refusal.RefusalException;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.InstantSource;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Holds tokens to their rates. Each has an allowance that grows at its rate, up to one second's
 * worth. A call passes while one write is left, and then counts in full, which may leave a debt. So
 * a large batch is as soon let in as a single write, and the rate holds over time.
 */
public final class WriteRates {
  private final InstantSource clock;

  /** By name. Only the auth file gives rates, so they are few. */
  private final Map<String, Allowance> allowances = new ConcurrentHashMap<>();

  public WriteRates(InstantSource clock) {
    this.clock = clock;
  }

  /** Counts writes, or throws {@link RetryLaterException} and counts none. */
  public void charge(Caller caller, int writes) {
    BigDecimal rate = caller.rate();
    if (rate == null || writes == 0) {
      return;
    }
    long waitMillis = allowance(caller).take(writes, rate.doubleValue());
    if (waitMillis > 0) {
      throw new RetryLaterException(
          new RefusalException(
              OVERLOADED,
              "this token is past its rate of "
                  + rate.toPlainString()
                  + " writes a second, and nothing was done; try again in "
                  + waitMillis
                  + " ms"),
          Duration.ofMillis(waitMillis));
    }
  }

  /** Takes back the charge for writes that were shed afterwards. */
  public void refund(Caller caller, int writes) {
    allowance(caller).giveBack(writes);
  }

  private Allowance allowance(Caller caller) {
    return allowances.computeIfAbsent(caller.name(), name -> new Allowance());
  }

  private final class Allowance {
    /** In thousandths of a write, so that whole rates need no rounding. */
    private double left = Double.POSITIVE_INFINITY;

    private long atMillis;

    /** Returns 0, or for how many milliseconds there is nothing to take. */
    synchronized long take(int writes, double rate) {
      long now = clock.millis();
      // The clock may be set back.
      left = Math.min(1000 * Math.max(1, rate), left + rate * Math.max(0, now - atMillis));
      atMillis = now;
      if (left < 1000) {
        return (long) Math.ceil((1000 - left) / rate);
      }
      left -= 1000.0 * writes;
      return 0;
    }

    synchronized void giveBack(int writes) {
      left += 1000.0 * writes;
    }
  }
}
