package io.financechain.server.engine;

import static io.financechain.v1.ErrorReason.LEDGER_ID_MISMATCH;
import static io.financechain.v1.ErrorReason.LEDGER_NOT_FOUND;
import static io.financechain.v1.ErrorReason.SHUTTING_DOWN;
import static io.financechain.v1.ErrorReason.STORAGE_FAILED;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import com.google.common.util.concurrent.ThreadFactoryBuilder;
import io.financechain.format.Canonical;
import io.financechain.server.ledger.Assets;
import io.financechain.server.refusal.Refusal;
import io.financechain.server.refusal.RefusalException;
import io.financechain.server.store.DataFolder;
import io.financechain.server.store.Draft;
import io.financechain.server.store.StorageException;
import io.financechain.server.store.Store;
import io.financechain.v1.Asset;
import io.financechain.v1.Header;
import io.financechain.v1.ResetRequest;
import io.financechain.v1.ResetResponse;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.HexFormat;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The ledgers of a data folder, by name. Calls that arrive during a reset wait for the new ledger.
 */
public final class Ledgers implements AutoCloseable {
  public static final String DEFAULT = "default";

  private static final Logger LOG = LoggerFactory.getLogger(Ledgers.class);

  private final DataFolder data;
  private final Store.Limits limits;
  private final Function<Store, Engine> engines;
  private final Consumer<Boolean> readiness;

  /** Runs resets, one at a time. */
  private final ExecutorService lifecycle =
      Executors.newSingleThreadExecutor(
          new ThreadFactoryBuilder().setNameFormat("lifecycle").setDaemon(true).build());

  private final Admission resets = new Admission(64);
  private volatile CompletableFuture<Running> current;

  private record Running(Store store, Engine engine) {
    void close() {
      engine.close();
      store.close();
    }
  }

  /**
   * Opens the default ledger, and makes it if there is none.
   *
   * @param defaultAsset what the ledger's default asset must be; if null, any, or USD for a new one
   * @param readiness is told whenever the ledger begins to serve, and when a failure stops it
   */
  public Ledgers(
      DataFolder data,
      @Nullable Asset defaultAsset,
      Store.Limits limits,
      Function<Store, Engine> engines,
      Consumer<Boolean> readiness) {
    this.readiness = readiness;
    this.data = data;
    this.limits = limits;
    this.engines = engines;
    if (!data.recover(DEFAULT)) {
      prepare(defaultAsset != null ? defaultAsset : Assets.of("USD", 2));
      data.install(DEFAULT);
    }
    Running running = open();
    Asset fixed = running.store().header().getDefaultAsset();
    if (defaultAsset != null && !defaultAsset.equals(fixed)) {
      running.close();
      throw new StorageException(
          "the ledger was made with the default asset %s:%d, which cannot be changed"
              .formatted(fixed.getCode(), fixed.getScale()));
    }
    this.current = completedFuture(running);
  }

  /** Refuses a call that was meant for another ledger. An empty expectation always holds. */
  public static void requireId(Header header, String expectedId) {
    if (!expectedId.isEmpty() && !expectedId.equals(header.getLedgerId())) {
      throw new RefusalException(
          LEDGER_ID_MISMATCH,
          "expected_ledger_id is "
              + Refusal.quote(expectedId)
              + ", but the ledger's id is "
              + header.getLedgerId()
              + "; it may have been reset");
    }
  }

  /** Returns a ledger's name as a request gives it, or the default for none. */
  public static String nameOrDefault(String name) {
    return name.isEmpty() ? DEFAULT : name;
  }

  /**
   * Runs a call on a ledger. If a reset closes the engine first, the call is run again on the new
   * one; so it may submit writes only once, as its last step.
   */
  public <T> CompletableFuture<T> call(String name, Function<Engine, CompletableFuture<T>> call) {
    if (!nameOrDefault(name).equals(DEFAULT)) {
      return failedFuture(notFound(name));
    }
    CompletableFuture<Running> tried = current;
    return tried
        .thenCompose(running -> call.apply(running.engine()))
        .exceptionallyCompose(
            failure ->
                current != tried && wasClosed(failure) ? call(name, call) : failedFuture(failure));
  }

  /** Archives a ledger that holds anything, and starts an empty one with the same default asset. */
  public CompletableFuture<ResetResponse> reset(ResetRequest request) {
    if (!nameOrDefault(request.getLedger()).equals(DEFAULT)) {
      return failedFuture(notFound(request.getLedger()));
    }
    return resets.admit(
        1,
        done ->
            lifecycle.execute(
                () -> {
                  try {
                    done.complete(resetNow(request.getExpectedLedgerId()));
                  } catch (RuntimeException | Error e) {
                    done.completeExceptionally(e);
                  }
                }));
  }

  /** Finishes the calls in flight, and closes the ledgers. */
  @Override
  public void close() {
    resets.drain(new Refusal(SHUTTING_DOWN, "the server is stopping"));
    lifecycle.shutdown();
    if (!current.isCompletedExceptionally()) {
      current.join().close();
    }
  }

  private ResetResponse resetNow(String expectedId) {
    Running old = current.join();
    Header header = old.store().header();
    requireId(header, expectedId);
    CompletableFuture<Running> next = new CompletableFuture<>();
    current = next;
    try {
      old.close();
      prepare(header.getDefaultAsset());
      ResetResponse.Builder response = ResetResponse.newBuilder();
      if (old.store().isEmpty()) {
        data.discard(DEFAULT);
      } else {
        response.setArchivedAs(data.archive(DEFAULT, header.getLedgerId(), Instant.now()));
        LOG.info("Reset: ledger {} is now in {}", header.getLedgerId(), response.getArchivedAs());
      }
      data.install(DEFAULT);
      Running running = open();
      next.complete(running);
      return response.setLedgerId(running.store().header().getLedgerId()).build();
    } catch (RuntimeException | Error e) {
      LOG.error("A reset failed. Mend the cause and restart: {}", e.getMessage(), e);
      RefusalException failed =
          new RefusalException(STORAGE_FAILED, "a reset failed; the server's log has the cause");
      readiness.accept(false);
      next.completeExceptionally(failed);
      throw failed;
    }
  }

  private void prepare(Asset defaultAsset) {
    byte[] id = new byte[16];
    new SecureRandom().nextBytes(id);
    Header header =
        Header.newBuilder()
            .setFormat(Canonical.FORMAT)
            .setLedgerId(HexFormat.of().formatHex(id))
            .setDefaultAsset(defaultAsset)
            .build();
    try (Draft draft = data.draft(DEFAULT, header)) {
      draft.finish();
    }
  }

  private Running open() {
    Store store = Store.open(data.ledger(DEFAULT), limits);
    Engine engine = engines.apply(store);
    readiness.accept(true);
    engine.onHalt(() -> readiness.accept(false));
    return new Running(store, engine);
  }

  private static boolean wasClosed(Throwable failure) {
    Refusal refusal = RefusalException.find(failure);
    return refusal != null && refusal.reason() == SHUTTING_DOWN;
  }

  private static RefusalException notFound(String name) {
    return new RefusalException(
        LEDGER_NOT_FOUND, "ledger " + Refusal.quote(name) + " does not exist");
  }
}
