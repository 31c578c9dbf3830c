package io.financechain.server.seal;

import static java.util.Objects.requireNonNull;

import io.financechain.format.SigningKey;
import io.financechain.server.access.Caller;
import io.financechain.server.engine.Engine;
import io.financechain.server.query.SealQueries;
import io.financechain.server.shares.Holder;
import io.financechain.server.store.View;
import io.financechain.v1.BalanceProof;
import io.financechain.v1.ProveBalanceRequest;
import io.financechain.v1.SealTerms;
import io.financechain.v1.Transaction;
import java.util.concurrent.CompletableFuture;

/** Answers ProveBalance. */
public record BalanceProver(SealQueries queries, SealTrees trees, SigningKey key) {
  private record Start(BalanceProof proof, boolean isOfLatest) {}

  public CompletableFuture<BalanceProof> prove(
      Engine engine, Caller caller, ProveBalanceRequest request) {
    Holder holder = Holder.of(caller);
    return engine
        .read(holder, view -> start(view, caller, request))
        .thenCompose(
            start -> {
              SealTerms seal = start.proof.getSeal().getSeal();
              return trees
                  .of(seal, start.isOfLatest, engine, holder)
                  .thenApply(
                      tree ->
                          tree.pathOf(
                              start.proof.getBlock().getAccountId(), seal.getAsOfSequence()))
                  .thenCompose(
                      path ->
                          engine
                              .readInSteps(holder, path::step)
                              .thenApply(done -> path.result().mergeFrom(start.proof).build()));
            });
  }

  private Start start(View view, Caller caller, ProveBalanceRequest request) {
    BalanceProof proof = queries.withoutPath(view, caller, request, key);
    Transaction latest = requireNonNull(SealQueries.latest(view, view.sequence()));
    return new Start(proof, latest.getSequence() == proof.getSeal().getSequence());
  }
}
