package io.financechain.server.api.metrics;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.financechain.server.engine.Engine;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.DistributionSummary;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Timer;
import io.micrometer.core.instrument.binder.jvm.JvmGcMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmThreadMetrics;
import io.micrometer.core.instrument.binder.system.FileDescriptorMetrics;
import io.micrometer.core.instrument.binder.system.ProcessorMetrics;
import io.micrometer.core.instrument.binder.system.UptimeMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** A server's Prometheus metrics. No label's value comes from a request. */
public final class Meters implements AutoCloseable {
  public static final String CONTENT_TYPE = "text/plain; version=0.0.4; charset=utf-8";

  private static final Duration[] LATENCIES =
      LongStream.of(
              100, 250, 500, 1000, 2500, 5000, 10_000, 25_000, 50_000, 100_000, 250_000, 1_000_000,
              5_000_000)
          .mapToObj(micros -> Duration.ofNanos(1000 * micros))
          .toArray(Duration[]::new);

  private final PrometheusMeterRegistry registry =
      new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
  private final JvmGcMetrics collector = new JvmGcMetrics();

  // Finding a meter in the registry costs more than recording to it.
  private final Map<CallKind, Timer> calls = new ConcurrentHashMap<>();
  private final Map<String, Counter> items = new ConcurrentHashMap<>();
  private final Map<Integer, Counter> answers = new ConcurrentHashMap<>();
  private final Map<String, Engine> engines = new ConcurrentHashMap<>();

  private record CallKind(String call, String outcome) {}

  public Meters() {
    Stream.of(
            collector,
            new JvmMemoryMetrics(),
            new JvmThreadMetrics(),
            new ProcessorMetrics(),
            new FileDescriptorMetrics(),
            new UptimeMetrics())
        .forEach(binder -> binder.bindTo(registry));
  }

  public String scrape() {
    return registry.scrape();
  }

  public void callEnded(String call, String outcome, long nanos) {
    calls
        .computeIfAbsent(
            new CallKind(call, outcome),
            kind ->
                timer("calls", "Calls at either port, by how they ended")
                    .tags("call", call, "outcome", outcome)
                    .register(registry))
        .record(nanos, TimeUnit.NANOSECONDS);
  }

  public void batchItemsEnded(String outcome, int count) {
    items
        .computeIfAbsent(
            outcome, name -> registry.counter("financechain.batch.items", "outcome", name))
        .increment(count);
  }

  public void httpAnswered(int status) {
    answers
        .computeIfAbsent(
            status,
            code -> registry.counter("financechain.http.responses", "status", code.toString()))
        .increment();
  }

  public void witnessAnswered(String witness, String outcome) {
    registry
        .counter("financechain.witness.requests", "witness", witness, "outcome", outcome)
        .increment();
  }

  /** The labels are names and values in turn. */
  public void gauge(String name, String description, Supplier<Number> value, String... labels) {
    Gauge.builder("financechain." + name, value)
        .description(description)
        .tags(labels)
        .register(registry);
  }

  /** Follows a ledger's engine, in the place of the one before a reset. */
  @CanIgnoreReturnValue
  public Engine follow(String ledger, Engine engine) {
    Timer syncs =
        timer("fsync", "Writing and syncing one group").tag("ledger", ledger).register(registry);
    DistributionSummary groups =
        DistributionSummary.builder("financechain.group.size")
            .description("Transactions in one sync")
            .serviceLevelObjectives(1, 4, 16, 64, 256, 1024, 4096, 16_384)
            .tag("ledger", ledger)
            .register(registry);
    engine.onCommit(
        (transactions, syncNanos) -> {
          groups.record(transactions);
          syncs.record(syncNanos, TimeUnit.NANOSECONDS);
        });
    if (engines.put(ledger, engine) == null) {
      follow(ledger, "sequence", "The latest transaction", Engine.Load::sequence);
      follow(ledger, "queue.depth", "Calls inside the ledger", Engine.Load::calls);
      follow(
          ledger, "queue.fill", "Their share of the room; at 1 calls are shed", Engine.Load::fill);
      follow(
          ledger,
          "accounts.live",
          "Accounts whose executor is in memory",
          Engine.Load::cachedAccounts);
    }
    return engine;
  }

  private void follow(
      String ledger, String name, String description, Function<Engine.Load, Number> figure) {
    Gauge.builder(
            "financechain." + name, () -> figure.apply(requireNonNull(engines.get(ledger)).load()))
        .description(description)
        .tag("ledger", ledger)
        .register(registry);
  }

  @Override
  public void close() {
    collector.close();
    registry.close();
  }

  private static Timer.Builder timer(String name, String description) {
    return Timer.builder("financechain." + name)
        .description(description)
        .serviceLevelObjectives(LATENCIES);
  }
}
