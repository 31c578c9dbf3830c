package io.financechain.server.seal;

import static io.financechain.v1.ErrorReason.OVERLOADED;

import com.google.common.base.Throwables;
import com.google.common.util.concurrent.ThreadFactoryBuilder;
import io.financechain.format.Micros;
import io.financechain.server.access.Caller;
import io.financechain.server.engine.Engine;
import io.financechain.server.ledger.Pairs;
import io.financechain.server.query.SealQueries;
import io.financechain.server.refusal.RefusalException;
import io.financechain.server.shares.Holder;
import io.financechain.server.store.View;
import io.financechain.v1.Transaction;
import java.time.Duration;
import java.time.InstantSource;
import java.util.HashMap;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Seals each ledger that this server leads once its latest seal is old enough. That is read from
 * the journal, so a restart or a new leader neither delays a seal nor adds one.
 */
public final class SealSchedule implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(SealSchedule.class);
  private static final long LOOK_MILLIS = 100;
  private static final long RETRY_MICROS = 60_000_000;

  private final long everyMicros;
  private final Sealer sealer;
  private final InstantSource clock;
  private final ScheduledExecutorService timer =
      Executors.newSingleThreadScheduledExecutor(
          new ThreadFactoryBuilder().setNameFormat("seal-schedule").setDaemon(true).build());

  /** Before when each engine needs no look. Only the timer's thread uses these two. */
  private final Map<Engine, Long> quietUntil = new WeakHashMap<>();

  private final Map<String, String> problems = new HashMap<>();

  /** The map has the latest engine of each ledger. */
  @SuppressWarnings("FutureReturnValueIgnored") // A round catches what it throws.
  public SealSchedule(
      Duration every, Map<String, Engine> engines, Sealer sealer, InstantSource clock) {
    this.everyMicros = TimeUnit.MICROSECONDS.convert(every);
    this.sealer = sealer;
    this.clock = clock;
    timer.scheduleWithFixedDelay(
        () -> engines.forEach(this::look), LOOK_MILLIS, LOOK_MILLIS, TimeUnit.MILLISECONDS);
  }

  @Override
  public void close() {
    timer.shutdown();
  }

  private void look(String ledger, Engine engine) {
    long now = TimeUnit.MILLISECONDS.toMicros(clock.millis());
    if (!engine.isRunning()
        || engine.load().sequence() == 0
        || now < quietUntil.getOrDefault(engine, 0L)) {
      return;
    }
    try {
      long due = engine.read(Holder.ANYONE, SealSchedule::lastSealedMicros).join() + everyMicros;
      quietUntil.put(engine, due);
      if (now >= due) {
        long sequence = sealer.seal(engine, Caller.ANYONE, "", Pairs.NONE).join().getSequence();
        problems.remove(ledger);
        LOG.debug("Sealed the ledger {} in transaction {}", ledger, sequence);
      }
    } catch (RuntimeException e) {
      boolean isBusy = RefusalException.isFor(OVERLOADED, e);
      quietUntil.put(engine, now + (isBusy ? 0 : Math.min(everyMicros, RETRY_MICROS)));
      String problem = String.valueOf(Throwables.getRootCause(e).getMessage());
      if (engine.isRunning() && !problem.equals(problems.put(ledger, problem))) {
        LOG.warn("Cannot seal the ledger {} yet: {}", ledger, problem);
      }
    }
  }

  /** A ledger with no seal counts from its first transaction. */
  private static long lastSealedMicros(View view) {
    Transaction latest = SealQueries.latest(view, view.sequence());
    return Micros.of((latest != null ? latest : view.journal().get(1)).getTime());
  }
}
