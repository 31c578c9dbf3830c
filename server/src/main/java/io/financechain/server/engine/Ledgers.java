package io.financechain.server.engine;

import static io.financechain.v1.ErrorReason.LEDGER_ID_MISMATCH;

import io.financechain.format.Canonical;
import io.financechain.server.ledger.Asset;
import io.financechain.server.refusal.Refusal;
import io.financechain.server.refusal.RefusalException;
import io.financechain.server.store.Store;
import io.financechain.server.store.database.StorageException;
import io.financechain.server.wire.AssetMessages;
import io.financechain.v1.Header;
import io.financechain.v1.ResetRequest;
import io.financechain.v1.ResetResponse;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.SortedMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Ledgers by name: those of a single server, or of a cluster. No method blocks but the last. */
public interface Ledgers extends AutoCloseable {
  String DEFAULT = "default";

  /** That of the default ledger, unless a flag says otherwise. */
  Asset USUAL_ASSET = Asset.of("USD", 2);

  /** Starts the engine of a ledger. */
  interface Starter {
    Engine start(String name, Store store, Engine.CommitLog log);
  }

  /**
   * Runs a call on a ledger. If its engine closes first, the call may be run again on another; so
   * it may submit writes only once, as its last step.
   */
  <T> CompletableFuture<T> call(String name, Function<Engine, CompletableFuture<T>> call);

  /** Archives a ledger that holds anything, and starts an empty one with the same default asset. */
  CompletableFuture<ResetResponse> reset(ResetRequest request);

  /**
   * Makes a ledger under a valid name.
   *
   * @param defaultAsset if null, that of the default ledger
   * @param replicas 0 for the usual number
   * @param strict if null, as the server was told to make ledgers
   */
  CompletableFuture<Header> create(
      String name, @Nullable Asset defaultAsset, int replicas, @Nullable Boolean strict);

  /** Returns the API level that a ledger would have if it were made now. */
  int newLevel();

  /**
   * Completes once ledgers may be raised to the latest API level, or fails with why something that
   * needs that cannot be had.
   */
  CompletableFuture<Void> allowLatestLevel(String what);

  CompletableFuture<SortedMap<String, Header>> list();

  /** Finishes the calls in flight, and closes the ledgers. */
  @Override
  void close();

  /** Refuses a call that was meant for another ledger. An empty expectation always holds. */
  static void requireId(Header header, String expectedId) {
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

  /** Refuses to start with a --default-asset that the default ledger was not made with. */
  static void requireAsset(Header header, @Nullable Asset defaultAsset) {
    if (defaultAsset != null && !defaultAsset.equals(AssetMessages.of(header.getDefaultAsset()))) {
      throw new StorageException(
          "the ledger was made with the default asset "
              + AssetMessages.of(header.getDefaultAsset())
              + ", which cannot be changed; leave out --default-asset");
    }
  }

  /** Returns a ledger's name as a request gives it, or the default for none. */
  static String nameOrDefault(String name) {
    return name.isEmpty() ? DEFAULT : name;
  }

  /** Returns the header of a new ledger. */
  static Header newHeader(Asset defaultAsset) {
    byte[] id = new byte[16];
    new SecureRandom().nextBytes(id);
    return Header.newBuilder()
        .setFormat(Canonical.FORMAT)
        .setLedgerId(HexFormat.of().formatHex(id))
        .setDefaultAsset(AssetMessages.of(defaultAsset))
        .build();
  }
}
