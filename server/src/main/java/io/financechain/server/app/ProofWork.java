package io.financechain.server.app;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.financechain.format.SigningKey;
import io.financechain.server.api.grpc.ProofCalls;
import io.financechain.server.api.metrics.Meters;
import io.financechain.server.engine.Engine;
import io.financechain.server.query.SealQueries;
import io.financechain.server.seal.BalanceProver;
import io.financechain.server.seal.SealSchedule;
import io.financechain.server.seal.SealTrees;
import io.financechain.server.seal.Sealer;
import io.financechain.server.store.folder.DataFolder;
import io.financechain.server.witness.Witnessing;
import java.time.InstantSource;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Starts the sealing and the cosigning of a server's ledgers. */
final class ProofWork {
  private final ProofOptions options;
  private final Witnessing.@Nullable Options witnessing;

  /** The latest of each ledger. */
  private final Map<String, Engine> engines = new ConcurrentHashMap<>();

  /** Reads what the flags name, and starts nothing yet. */
  ProofWork(ProofOptions options) {
    this.options = options;
    this.witnessing = options.witnessing();
  }

  /** Hears of an engine that has started, and returns it. */
  @CanIgnoreReturnValue
  Engine attend(String ledger, Engine engine) {
    engines.put(ledger, engine);
    return engine;
  }

  ProofCalls start(
      SigningKey key, DataFolder data, InstantSource clock, Meters meters, Shutdown shutdown) {
    SealTrees trees = new SealTrees();
    Sealer sealer = new Sealer(trees);
    shutdown.push(sealer::close);
    if (options.sealEvery != null) {
      shutdown.push(new SealSchedule(options.sealEvery, engines, sealer, clock)::close);
    }
    Witnessing witnesses = null;
    if (witnessing != null) {
      witnesses = new Witnessing(witnessing, engines, key, data.witnessedFolder(), meters);
      shutdown.push(witnesses::close);
    }
    return new ProofCalls(
        key,
        sealer,
        new BalanceProver(new SealQueries(options.publicTotals), trees, key),
        witnesses);
  }
}
