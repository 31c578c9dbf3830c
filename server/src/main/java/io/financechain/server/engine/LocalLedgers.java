package io.financechain.server.engine;

import static io.financechain.v1.ErrorReason.SHUTTING_DOWN;
import static io.financechain.v1.ErrorReason.STORAGE_FAILED;
import static io.financechain.v1.ErrorReason.TOO_MANY_LEDGERS;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import com.google.common.util.concurrent.ThreadFactoryBuilder;
import io.financechain.server.ledger.ApiLevels;
import io.financechain.server.ledger.Asset;
import io.financechain.server.refusal.Refusal;
import io.financechain.server.refusal.RefusalException;
import io.financechain.server.shares.Budget;
import io.financechain.server.store.Store;
import io.financechain.server.store.View;
import io.financechain.server.store.database.StorageException;
import io.financechain.server.store.folder.DataFolder;
import io.financechain.server.store.folder.Draft;
import io.financechain.server.store.folder.NewLedger;
import io.financechain.server.store.folder.Stores;
import io.financechain.server.wire.AssetMessages;
import io.financechain.v1.Header;
import io.financechain.v1.ResetRequest;
import io.financechain.v1.ResetResponse;
import java.time.Instant;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The ledgers of a single server. Calls that arrive during a reset wait for the new ledger. */
public final class LocalLedgers implements Ledgers {
  /** Each takes two threads and some megabytes, even when it is idle. */
  public static final int MAX_LEDGERS = 100;

  private static final Logger LOG = LoggerFactory.getLogger(LocalLedgers.class);

  private final DataFolder data;
  private final Stores stores;
  private final Starter engines;
  private final boolean makesStrict;
  private final Consumer<Boolean> readiness;

  /** Makes and resets ledgers, one at a time. */
  private final ExecutorService lifecycle =
      Executors.newSingleThreadExecutor(
          new ThreadFactoryBuilder().setNameFormat("lifecycle").setDaemon(true).build());

  private final Admission changes = new Admission(new Budget(64));
  private final Map<String, CompletableFuture<Running>> ledgers = new ConcurrentHashMap<>();

  private final Map<String, Header> headers = new ConcurrentHashMap<>();

  /** The names of those that a failure has stopped. Guarded by this. */
  private final Set<String> stopped = new HashSet<>();

  private record Running(Store store, Engine engine) {
    void close() {
      engine.close();
      store.close();
    }
  }

  /**
   * Opens the folder's ledgers, and makes the default one if there is none.
   *
   * @param defaultAsset what that one's default asset must be; if null, any
   * @param makesStrict whether new ledgers are strict unless told otherwise
   * @param readiness is told whether all ledgers serve, whenever that may have changed
   */
  public LocalLedgers(
      DataFolder data,
      @Nullable Asset defaultAsset,
      boolean makesStrict,
      Stores stores,
      Starter engines,
      Consumer<Boolean> readiness) {
    this.data = data;
    this.makesStrict = makesStrict;
    this.stores = stores;
    this.engines = engines;
    this.readiness = readiness;
    if (!data.recover().contains(DEFAULT)) {
      data.create(DEFAULT, fresh(defaultAsset != null ? defaultAsset : USUAL_ASSET, makesStrict));
    }
    try {
      data.recover().forEach(name -> ledgers.put(name, completedFuture(open(name))));
      Ledgers.requireAsset(requireNonNull(headers.get(DEFAULT)), defaultAsset);
    } catch (RuntimeException e) {
      close();
      throw e;
    }
  }

  @Override
  public <T> CompletableFuture<T> call(String given, Function<Engine, CompletableFuture<T>> call) {
    String name = Ledgers.nameOrDefault(given);
    CompletableFuture<Running> tried = ledgers.get(name);
    if (tried == null) {
      return failedFuture(RefusalException.noLedger(name));
    }
    return tried
        .thenCompose(running -> call.apply(running.engine()))
        .exceptionallyCompose(
            failure ->
                ledgers.get(name) != tried && RefusalException.isFor(SHUTTING_DOWN, failure)
                    ? call(name, call)
                    : failedFuture(failure));
  }

  @Override
  public CompletableFuture<ResetResponse> reset(ResetRequest request) {
    return change(
        () -> resetNow(Ledgers.nameOrDefault(request.getLedger()), request.getExpectedLedgerId()));
  }

  @Override
  public CompletableFuture<Header> create(
      String name, @Nullable Asset defaultAsset, int replicas, @Nullable Boolean strict) {
    if (replicas > 1) {
      throw RefusalException.invalid(
          "replicas is " + replicas + ", but this server is not part of a cluster");
    }
    return change(() -> createNow(name, defaultAsset, requireNonNullElse(strict, makesStrict)));
  }

  @Override
  public int newLevel() {
    return ApiLevels.LATEST;
  }

  @Override
  public CompletableFuture<Void> allowLatestLevel(String what) {
    return completedFuture(null);
  }

  @Override
  public CompletableFuture<SortedMap<String, Header>> list() {
    return completedFuture(new TreeMap<>(headers));
  }

  @Override
  public void close() {
    changes.drain(new Refusal(SHUTTING_DOWN, "the server is stopping"));
    lifecycle.shutdown();
    ledgers.values().stream()
        .filter(ledger -> !ledger.isCompletedExceptionally())
        .forEach(ledger -> ledger.join().close());
  }

  private <T> CompletableFuture<T> change(Supplier<T> change) {
    return changes.admit(
        1,
        done ->
            lifecycle.execute(
                () -> {
                  try {
                    done.complete(change.get());
                  } catch (RuntimeException | Error e) {
                    done.completeExceptionally(e);
                  }
                }));
  }

  private Running running(String name) {
    CompletableFuture<Running> ledger = ledgers.get(name);
    if (ledger == null) {
      throw RefusalException.noLedger(name);
    }
    return ledger.join();
  }

  private Header createNow(String name, @Nullable Asset defaultAsset, boolean strict) {
    if (ledgers.containsKey(name)) {
      throw RefusalException.ledgerExists(name);
    }
    if (ledgers.size() >= MAX_LEDGERS) {
      throw new RefusalException(
          TOO_MANY_LEDGERS, "the server has its limit of " + MAX_LEDGERS + " ledgers");
    }
    NewLedger ledger =
        fresh(
            defaultAsset != null
                ? defaultAsset
                : AssetMessages.of(requireNonNull(headers.get(DEFAULT)).getDefaultAsset()),
            strict);
    try {
      // An earlier attempt may have failed after the folder was in its place.
      if (!data.recover().contains(name)) {
        data.create(name, ledger);
      }
      Running running = open(name);
      ledgers.put(name, completedFuture(running));
      LOG.info("Made the ledger {}", name);
      return running.store().header();
    } catch (StorageException e) {
      LOG.error("Cannot make the ledger {}: {}", name, e.getMessage(), e);
      throw new RefusalException(
          STORAGE_FAILED, "making the ledger failed; the server's log has the cause");
    }
  }

  private ResetResponse resetNow(String name, String expectedId) {
    Running old = running(name);
    Header header = old.store().header();
    Ledgers.requireId(header, expectedId);
    CompletableFuture<Running> next = new CompletableFuture<>();
    ledgers.put(name, next);
    try {
      old.close();
      try (Draft draft =
          data.draft(
              name, fresh(old.store().defaultAsset(), makesStrict || old.store().beginsStrict()))) {
        draft.finish();
      }
      ResetResponse.Builder response = ResetResponse.newBuilder();
      if (old.store().isEmpty()) {
        data.discard(name);
      } else {
        response.setArchivedAs(data.archive(name, header.getLedgerId(), Instant.now()));
        LOG.info("Reset: ledger {} is now in {}", header.getLedgerId(), response.getArchivedAs());
      }
      data.install(name);
      Running running = open(name);
      next.complete(running);
      return response.setLedgerId(running.store().header().getLedgerId()).build();
    } catch (RuntimeException | Error e) {
      LOG.error("A reset failed. Mend the cause and restart: {}", e.getMessage(), e);
      RefusalException failed =
          new RefusalException(STORAGE_FAILED, "a reset failed; the server's log has the cause");
      report(name, false);
      next.completeExceptionally(failed);
      throw failed;
    }
  }

  private static NewLedger fresh(Asset defaultAsset, boolean strict) {
    return new NewLedger(Ledgers.newHeader(defaultAsset), ApiLevels.LATEST, strict);
  }

  private Running open(String name) {
    data.ledger(name).dropCheckpoint();
    Store store = stores.open(data.ledger(name));
    warnIfLax(name, store);
    Engine engine = engines.start(name, store, store::commit);
    headers.put(name, store.header());
    report(name, true);
    engine.onHalt(cause -> report(name, false));
    return new Running(store, engine);
  }

  private void warnIfLax(String name, Store store) {
    try (View view = store.view()) {
      if (makesStrict && !store.beginsStrict() && !view.settings().isStrict()) {
        LOG.warn(
            "The ledger {} is not strict, since --strict is for new ones. Run 'financechain ledger strict on --ledger {}'",
            name,
            name);
      }
    }
  }

  private synchronized void report(String name, boolean serving) {
    if (serving) {
      stopped.remove(name);
    } else {
      stopped.add(name);
    }
    readiness.accept(stopped.isEmpty());
  }
}
