package io.financechain.server.store;

import java.util.concurrent.TimeUnit;
import java.util.function.LongConsumer;
import org.slf4j.Logger;

/** Says in the log, every few seconds, how far a pass over a journal has come. */
public final class ProgressLog implements LongConsumer {
  private static final long INTERVAL_NANOS = TimeUnit.SECONDS.toNanos(3);

  private final Logger log;
  private final String work;
  private final long transactions;
  private long saidAtNanos = System.nanoTime();

  public ProgressLog(Logger log, String work, long transactions) {
    this.log = log;
    this.work = work;
    this.transactions = transactions;
  }

  @Override
  public void accept(long sequence) {
    if (System.nanoTime() - saidAtNanos >= INTERVAL_NANOS) {
      saidAtNanos = System.nanoTime();
      log.info(
          "{}: {} of {} transactions, {}%",
          work, sequence, transactions, 100 * sequence / transactions);
    }
  }
}
