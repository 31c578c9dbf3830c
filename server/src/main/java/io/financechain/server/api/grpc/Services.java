package io.financechain.server.api.grpc;

import static io.financechain.v1.ErrorReason.PERMISSION_DENIED;

import io.financechain.format.Micros;
import io.financechain.format.SigningKey;
import io.financechain.format.VerifierKey;
import io.financechain.server.access.Caller;
import io.financechain.server.access.Scope;
import io.financechain.server.api.limits.WriteRates;
import io.financechain.server.engine.Ledgers;
import io.financechain.server.ledger.LedgerSettings;
import io.financechain.server.query.AccountQueries;
import io.financechain.server.query.AccountSearch;
import io.financechain.server.query.BlockQueries;
import io.financechain.server.query.ChainCheck;
import io.financechain.server.query.HoldQueries;
import io.financechain.server.query.JournalSearch;
import io.financechain.server.query.LongQuery;
import io.financechain.server.query.ProofQueries;
import io.financechain.server.query.Tallies;
import io.financechain.server.query.TotalsQueries;
import io.financechain.server.query.TransactionQueries;
import io.financechain.server.query.TrialBalancePage;
import io.financechain.server.refusal.RefusalException;
import io.financechain.server.shares.Holder;
import io.financechain.server.store.View;
import io.financechain.server.wire.ApiWrites;
import io.financechain.v1.AdminServiceGrpc;
import io.financechain.v1.GetAccountRequest;
import io.financechain.v1.GetBalanceRequest;
import io.financechain.v1.GetCheckpointRequest;
import io.financechain.v1.GetHoldRequest;
import io.financechain.v1.GetLedgerRequest;
import io.financechain.v1.GetTotalsRequest;
import io.financechain.v1.GetTransactionRequest;
import io.financechain.v1.GetTrialBalanceRequest;
import io.financechain.v1.Ledger;
import io.financechain.v1.LedgerServiceGrpc;
import io.financechain.v1.ListAccountsRequest;
import io.financechain.v1.ListBlocksRequest;
import io.financechain.v1.ListHoldsRequest;
import io.financechain.v1.ListSealsRequest;
import io.financechain.v1.ListTransactionsRequest;
import io.financechain.v1.ProveConsistencyRequest;
import io.financechain.v1.ProveInclusionRequest;
import io.financechain.v1.ResetRequest;
import io.financechain.v1.ResetResponse;
import io.financechain.v1.VerifyChainRequest;
import io.grpc.Context;
import io.grpc.ServerServiceDefinition;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** LedgerService and AdminService. No handler blocks, so they may run on an event loop. */
public final class Services {
  private final Ledgers ledgers;
  private final @Nullable Forwarder forwarder;
  private final SigningKey signingKey;
  private final ProofCalls proofs;
  private final CallGate gate;
  private final boolean allowReset;
  private final Writes writes;
  private final Streams streams;
  private final Tallies tallies;

  /** Reads from a view what the caller may see of it. */
  private interface Query<Q, A> {
    A run(View view, Caller caller, Q request);
  }

  /** The forwarder is null on a single server. */
  public Services(
      Ledgers ledgers,
      @Nullable Forwarder forwarder,
      ProofCalls proofs,
      CallGate gate,
      WriteRates rates,
      boolean allowReset) {
    this.ledgers = ledgers;
    this.forwarder = forwarder;
    this.signingKey = proofs.key();
    this.proofs = proofs;
    this.gate = gate;
    this.allowReset = allowReset;
    this.writes = new Writes(ledgers, rates, gate.meters);
    this.tallies = new Tallies(gate.capacity.reportBytes());
    this.streams = new Streams(gate.capacity.streams());
    gate.meters.gauge("streams.open", "Watches and backups", streams::size);
  }

  public List<ServerServiceDefinition> definitions() {
    ServiceBuilder ledger =
        new ServiceBuilder(LedgerServiceGrpc.getServiceDescriptor(), gate, streams, forwarder);
    bindWrites(ledger);
    bindReads(ledger);
    ServiceBuilder admin =
        new ServiceBuilder(AdminServiceGrpc.getServiceDescriptor(), gate, streams, forwarder)
                .change(AdminServiceGrpc.getResetMethod(), this::reset)
                .write(AdminServiceGrpc.getRecoverOwnerKeyMethod(), writes.one(ApiWrites::of))
                .stream(AdminServiceGrpc.getBackupMethod(), r -> new Backup(ledgers, signingKey, r))
                .stream(
                    AdminServiceGrpc.getFollowMethod(), r -> new Follow(ledgers, signingKey, r));
    bindAdministration(admin);
    return List.of(ledger.build(), admin.build());
  }

  /** Ends the open watches and backups, and refuses new ones. */
  public void stopStreams() {
    streams.stopAll();
  }

  private void bindWrites(ServiceBuilder service) {
    service
        .write(LedgerServiceGrpc.getDepositMethod(), writes.one(ApiWrites::of))
        .write(LedgerServiceGrpc.getWithdrawMethod(), writes.one(ApiWrites::of))
        .write(LedgerServiceGrpc.getTransferMethod(), writes.one(ApiWrites::of))
        .write(LedgerServiceGrpc.getPostMethod(), writes.one(ApiWrites::of))
        .write(LedgerServiceGrpc.getReverseMethod(), writes.one(ApiWrites::of))
        .write(LedgerServiceGrpc.getPlaceHoldMethod(), writes.one(ApiWrites::of))
        .write(LedgerServiceGrpc.getCaptureHoldMethod(), writes.one(ApiWrites::of))
        .write(LedgerServiceGrpc.getReleaseHoldMethod(), writes.one(ApiWrites::of))
        .write(LedgerServiceGrpc.getOpenAccountMethod(), writes.one(ApiWrites::of))
        .write(LedgerServiceGrpc.getUpdateAccountMethod(), writes.one(ApiWrites::of))
        .write(LedgerServiceGrpc.getDefineAssetMethod(), writes.one(ApiWrites::of))
        .write(LedgerServiceGrpc.getRefundMethod(), writes.one(ApiWrites::of))
        .write(LedgerServiceGrpc.getAdjustHoldMethod(), writes.one(ApiWrites::of))
        .write(LedgerServiceGrpc.getAtomicMethod(), writes.one(ApiWrites::of))
        .write(LedgerServiceGrpc.getPreviewMethod(), writes.one(ApiWrites::of))
        .write(LedgerServiceGrpc.getUpdateLedgerMethod(), new LedgerUpdates(ledgers, writes))
        .change(LedgerServiceGrpc.getSealMethod(), (c, r) -> proofs.seal(ledgers, c, r))
        .write(LedgerServiceGrpc.getBatchMethod(), EncodedBatch.TYPE, writes::batch);
  }

  private void bindReads(ServiceBuilder service) {
    service
        .read(LedgerServiceGrpc.getGetLedgerMethod(), this::ledger)
        .read(
            LedgerServiceGrpc.getGetBalanceMethod(),
            query(GetBalanceRequest::getLedger, AccountQueries::balance))
        .read(
            LedgerServiceGrpc.getGetAccountMethod(),
            query(GetAccountRequest::getLedger, AccountQueries::account))
        .read(
            LedgerServiceGrpc.getListAccountsMethod(),
            query(ListAccountsRequest::getLedger, AccountSearch::list))
        .read(
            LedgerServiceGrpc.getListBlocksMethod(),
            query(ListBlocksRequest::getLedger, BlockQueries::list))
        .read(
            LedgerServiceGrpc.getGetTransactionMethod(),
            query(GetTransactionRequest::getLedger, TransactionQueries::get))
        .read(
            LedgerServiceGrpc.getGetHoldMethod(),
            query(GetHoldRequest::getLedger, HoldQueries::get))
        .read(
            LedgerServiceGrpc.getListHoldsMethod(),
            query(ListHoldsRequest::getLedger, HoldQueries::list))
        .read(
            LedgerServiceGrpc.getGetTotalsMethod(),
            query(GetTotalsRequest::getLedger, TotalsQueries::list))
        .read(
            LedgerServiceGrpc.getListTransactionsMethod(),
            query(ListTransactionsRequest::getLedger, JournalSearch::list))
        .read(
            LedgerServiceGrpc.getGetTrialBalanceMethod(),
            inSteps(
                GetTrialBalanceRequest::getLedger,
                (view, c, r) -> new TrialBalancePage(view, c, r, tallies)))
        .read(
            LedgerServiceGrpc.getVerifyChainMethod(),
            inSteps(VerifyChainRequest::getLedger, ChainCheck::new))
        .read(
            LedgerServiceGrpc.getGetCheckpointMethod(),
            query(GetCheckpointRequest::getLedger, (view, c, r) -> proofs.checkpoint(view, r)))
        .read(
            LedgerServiceGrpc.getListSealsMethod(),
            query(ListSealsRequest::getLedger, proofs.balances().queries()::list))
        .read(LedgerServiceGrpc.getProveBalanceMethod(), (c, r) -> proofs.balance(ledgers, c, r))
        .read(
            LedgerServiceGrpc.getProveInclusionMethod(),
            query(ProveInclusionRequest::getLedger, ProofQueries::inclusion))
        .read(
            LedgerServiceGrpc.getProveConsistencyMethod(),
            query(
                ProveConsistencyRequest::getLedger,
                (view, c, r) -> ProofQueries.consistency(view, r)))
        .stream(LedgerServiceGrpc.getWatchMethod(), r -> new Watch(ledgers, r));
  }

  private void bindAdministration(ServiceBuilder service) {
    Administration administration =
        new Administration(ledgers, forwarder == null ? null : forwarder.node());
    service
        .change(AdminServiceGrpc.getCreateLedgerMethod(), administration::createLedger)
        .read(AdminServiceGrpc.getListLedgersMethod(), administration::listLedgers)
        .readHere(
            AdminServiceGrpc.getGetClusterMethod(),
            (caller, request) -> administration.cluster(caller))
        .change(AdminServiceGrpc.getAddNodeMethod(), administration::addNode)
        .change(AdminServiceGrpc.getRemoveNodeMethod(), administration::removeNode)
        .change(
            AdminServiceGrpc.getRebalanceMethod(),
            (caller, request) -> administration.rebalance(caller));
  }

  private <Q, A> ServiceBuilder.Handler<Q, A> query(Function<Q, String> ledger, Query<Q, A> query) {
    return (caller, request) -> {
      caller.require(Scope.READ, "reading");
      return ledgers.call(
          ledger.apply(request),
          engine -> engine.read(Holder.of(caller), view -> query.run(view, caller, request)));
    };
  }

  /** A token that only writes needs this too: an owner signs the ledger's id and the namespace. */
  private CompletableFuture<Ledger> ledger(Caller caller, GetLedgerRequest request) {
    caller.requireLedgerScope();
    return ledgers.call(
        request.getLedger(),
        engine -> engine.read(Holder.of(caller), view -> ledger(view, caller)));
  }

  private Ledger ledger(View view, Caller caller) {
    LedgerSettings settings = view.settings();
    Ledger.Builder ledger = Ledger.newBuilder();
    if (settings.closedBeforeMicros() != 0) {
      ledger.setClosedBefore(Micros.toTimestamp(settings.closedBeforeMicros()));
    }
    return ledger
        .setApiLevel(view.apiLevel())
        .setStrict(settings.isStrict())
        .setLedgerId(view.header().getLedgerId())
        .setDefaultAsset(view.header().getDefaultAsset().getCode())
        .setVerifierKey(VerifierKey.of(signingKey).toString())
        .setOriginKey(VerifierKey.of(signingKey).forOrigin(view.header().getLedgerId()).toString())
        .setHeader(view.header())
        .setSequence(view.sequence())
        .setKeyNamespace(caller.namespace())
        .addAllAccountPrefixes(caller.prefixes())
        .build();
  }

  private <Q, A> ServiceBuilder.Handler<Q, A> inSteps(
      Function<Q, String> ledger, Query<Q, LongQuery<A>> begin) {
    return (caller, request) -> {
      caller.require(Scope.READ, "reading");
      Context call = Context.current();
      Holder holder = Holder.of(caller);
      return ledgers.call(
          ledger.apply(request),
          engine ->
              engine
                  .read(holder, view -> begin.run(view, caller, request))
                  .thenCompose(
                      query ->
                          engine
                              .readInSteps(holder, view -> unlessCancelled(call, query).step(view))
                              .thenApply(done -> query.result())));
    };
  }

  private CompletableFuture<ResetResponse> reset(Caller caller, ResetRequest request) {
    caller.requireUnlimited(Scope.ADMIN, "a reset");
    if (!allowReset) {
      throw new RefusalException(
          PERMISSION_DENIED,
          "a server that asks for tokens resets only if it was started with --allow-reset");
    }
    return ledgers.reset(request);
  }

  private static <A> LongQuery<A> unlessCancelled(Context call, LongQuery<A> query) {
    if (call.isCancelled()) {
      throw new CancellationException();
    }
    return query;
  }
}
