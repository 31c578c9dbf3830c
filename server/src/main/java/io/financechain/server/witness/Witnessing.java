package io.financechain.server.witness;

import static com.google.common.base.Preconditions.checkArgument;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.google.common.util.concurrent.ThreadFactoryBuilder;
import com.google.common.util.concurrent.Uninterruptibles;
import io.financechain.format.SigningKey;
import io.financechain.format.Witness;
import io.financechain.format.WitnessPolicy;
import io.financechain.server.api.metrics.Meters;
import io.financechain.server.engine.Engine;
import io.financechain.server.refusal.RefusalException;
import io.financechain.v1.Checkpoint;
import io.financechain.v1.ErrorReason;
import io.financechain.v1.Header;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Has the checkpoints of each ledger that this server leads cosigned, on a thread of its own. */
public final class Witnessing implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Witnessing.class);
  private static final int LOOKS_A_PAUSE = 10;

  private final Map<String, Engine> engines;
  private final Map<String, WitnessedLedger> ledgers = new ConcurrentHashMap<>();
  private final ScheduledExecutorService thread =
      new ScheduledThreadPoolExecutor(
          1,
          new ThreadFactoryBuilder().setNameFormat("witnesses").setDaemon(true).build(),
          new ThreadPoolExecutor.DiscardPolicy());
  private final Parts parts;

  /**
   * How it goes about it.
   *
   * @param pause the least time between a ledger's checkpoints
   * @param patience how long a witness may take
   */
  public record Options(WitnessPolicy policy, Duration pause, Duration patience) {
    /**
     * Throws {@link IllegalArgumentException} unless the witnesses that can be called make a
     * quorum.
     */
    public Options {
      callable(policy).forEach(WitnessClient::endpoint);
      checkArgument(
          policy.isMetBy(callable(policy).stream().map(Witness::name).collect(Collectors.toSet())),
          "too few of its witnesses have a URL for the quorum");
    }
  }

  record Parts(
      WitnessPolicy policy,
      List<Witness> witnesses,
      Duration pause,
      SigningKey key,
      Path folder,
      WitnessClient client,
      Executor thread,
      Meters meters) {}

  /**
   * Starts it.
   *
   * @param engines has the latest of each ledger
   * @param folder keeps each ledger's latest witnessed checkpoint over a restart
   */
  @SuppressWarnings("FutureReturnValueIgnored") // A look catches what it throws.
  public Witnessing(
      Options options, Map<String, Engine> engines, SigningKey key, Path folder, Meters meters) {
    this.engines = engines;
    this.parts =
        new Parts(
            options.policy(),
            callable(options.policy()),
            options.pause(),
            key,
            folder,
            new WitnessClient(options.patience()),
            thread,
            meters);
    thread.scheduleWithFixedDelay(
        () -> engines.forEach(this::look),
        0,
        options.pause().toNanos() / LOOKS_A_PAUSE,
        TimeUnit.NANOSECONDS);
  }

  /** Returns a ledger's latest checkpoint that has met the policy, or refuses. */
  public Checkpoint latest(String name, Header header) {
    WitnessedLedger ledger = ledgers.get(name);
    Checkpoint latest =
        ledger != null && ledger.ledgerId.equals(header.getLedgerId()) ? ledger.latest() : null;
    if (latest == null) {
      throw new RefusalException(
          ErrorReason.NOT_WITNESSED,
          "no checkpoint of this ledger has a quorum of witnesses yet; the server's log says why");
    }
    return latest;
  }

  @Override
  public void close() {
    thread.shutdownNow();
    Uninterruptibles.awaitTerminationUninterruptibly(thread);
  }

  private static List<Witness> callable(WitnessPolicy policy) {
    return policy.witnesses().stream().filter(witness -> witness.url().isPresent()).toList();
  }

  private void look(String name, Engine engine) {
    if (!engine.isRunning()) {
      return;
    }
    try {
      WitnessedLedger ledger = ledgers.get(name);
      if (ledger == null || !ledger.ledgerId.equals(engine.header().getLedgerId())) {
        ledger = new WitnessedLedger(name, engine, parts);
        if (ledgers.put(name, ledger) == null) {
          measure(name);
        }
      }
      ledger.advance(engine);
    } catch (RuntimeException e) {
      LOG.error("Cannot have the ledger {} cosigned", name, e);
    }
  }

  private void measure(String name) {
    parts
        .meters()
        .gauge(
            "unwitnessed",
            "Transactions after the latest checkpoint that has a quorum",
            () ->
                lag(
                    name,
                    ledger ->
                        requireNonNullElse(ledger.latest(), Checkpoint.getDefaultInstance())
                            .getSize()),
            "ledger",
            name);
    for (int i = 0; i < parts.witnesses().size(); i++) {
      int witness = i;
      parts
          .meters()
          .gauge(
              "witness.lag",
              "Transactions that a witness has not cosigned",
              () -> lag(name, ledger -> ledger.cosignedSize(witness)),
              "ledger",
              name,
              "witness",
              parts.witnesses().get(i).name());
    }
  }

  /** A node that no longer leads the ledger has none. */
  private long lag(String name, ToLongFunction<WitnessedLedger> reached) {
    Engine engine = requireNonNull(engines.get(name));
    return engine.isRunning()
        ? Math.max(
            0, engine.load().sequence() - reached.applyAsLong(requireNonNull(ledgers.get(name))))
        : 0;
  }
}
