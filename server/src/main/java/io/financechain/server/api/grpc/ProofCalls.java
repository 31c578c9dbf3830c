package io.financechain.server.api.grpc;

import io.financechain.format.SigningKey;
import io.financechain.server.access.Caller;
import io.financechain.server.access.Permissions;
import io.financechain.server.access.Scope;
import io.financechain.server.engine.Ledgers;
import io.financechain.server.ledger.Pairs;
import io.financechain.server.query.ProofQueries;
import io.financechain.server.refusal.RefusalException;
import io.financechain.server.seal.BalanceProver;
import io.financechain.server.seal.Sealer;
import io.financechain.server.store.View;
import io.financechain.server.witness.Witnessing;
import io.financechain.v1.BalanceProof;
import io.financechain.v1.Checkpoint;
import io.financechain.v1.GetCheckpointRequest;
import io.financechain.v1.LedgerSeal;
import io.financechain.v1.ProveBalanceRequest;
import io.financechain.v1.SealRequest;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The calls about checkpoints, seals and proofs. */
public record ProofCalls(
    SigningKey key, Sealer sealer, BalanceProver balances, @Nullable Witnessing witnesses) {
  Checkpoint checkpoint(View view, GetCheckpointRequest request) {
    if (!request.getWitnessed()) {
      return ProofQueries.treeHead(view).sign(key);
    }
    if (witnesses == null) {
      throw RefusalException.invalid(
          "witnessed needs a server that was started with --witness-policy");
    }
    return witnesses.latest(Ledgers.nameOrDefault(request.getLedger()), view.header());
  }

  CompletableFuture<LedgerSeal> seal(Ledgers ledgers, Caller caller, SealRequest request) {
    Permissions.checkSealing(caller);
    return ledgers.call(
        request.getLedger(),
        engine -> {
          Ledgers.requireId(engine.header(), request.getExpectedLedgerId());
          return sealer.seal(
              engine, caller, request.getIdempotencyKey(), Pairs.of(request.getMetadataMap()));
        });
  }

  CompletableFuture<BalanceProof> balance(
      Ledgers ledgers, Caller caller, ProveBalanceRequest request) {
    caller.require(Scope.READ, "reading");
    return ledgers.call(request.getLedger(), engine -> balances.prove(engine, caller, request));
  }
}
