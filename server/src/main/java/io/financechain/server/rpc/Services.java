package io.financechain.server.rpc;

import io.financechain.format.Proposals;
import io.financechain.format.SigningKey;
import io.financechain.format.VerifierKey;
import io.financechain.server.engine.Ledgers;
import io.financechain.server.query.AccountQueries;
import io.financechain.server.query.BlockQueries;
import io.financechain.server.query.ChainCheck;
import io.financechain.server.query.HoldQueries;
import io.financechain.server.query.ProofQueries;
import io.financechain.server.query.TotalsQueries;
import io.financechain.server.query.TransactionQueries;
import io.financechain.server.store.View;
import io.financechain.v1.AdminServiceGrpc;
import io.financechain.v1.BatchItem;
import io.financechain.v1.Ledger;
import io.financechain.v1.LedgerServiceGrpc;
import io.financechain.v1.VerifyChainRequest;
import io.financechain.v1.VerifyChainResponse;
import io.grpc.Context;
import io.grpc.ServerServiceDefinition;
import io.grpc.Status;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** LedgerService and AdminService. No handler blocks, so they may run on an event loop. */
public final class Services {
  public static final int MAX_MESSAGE_BYTES = 4 << 20;

  private final Ledgers ledgers;
  private final SigningKey signingKey;
  private final Writes writes;
  private final Watchers watchers;

  public Services(Ledgers ledgers, SigningKey signingKey) {
    this.ledgers = ledgers;
    this.signingKey = signingKey;
    this.writes = new Writes(ledgers);
    this.watchers = new Watchers(ledgers);
  }

  public List<ServerServiceDefinition> definitions() {
    ServiceBuilder ledger = new ServiceBuilder(LedgerServiceGrpc.getServiceDescriptor());
    bindWrites(ledger);
    bindReads(ledger);
    ServiceBuilder admin =
        new ServiceBuilder(AdminServiceGrpc.getServiceDescriptor())
            .unary(AdminServiceGrpc.getResetMethod(), ledgers::reset)
            .encoded(
                AdminServiceGrpc.getRecoverOwnerKeyMethod(),
                r ->
                    writes.one(
                        new Target(r.getLedger(), r.getExpectedLedgerId()),
                        Proposals.of(r).build()));
    return List.of(ledger.build(), admin.build());
  }

  /** Ends the open watches, and refuses new ones. */
  public void stopWatches() {
    watchers.stopAll();
  }

  private void bindWrites(ServiceBuilder service) {
    service
        .encoded(LedgerServiceGrpc.getDepositMethod(), r -> writes.one(item().setDeposit(r)))
        .encoded(LedgerServiceGrpc.getWithdrawMethod(), r -> writes.one(item().setWithdraw(r)))
        .encoded(LedgerServiceGrpc.getTransferMethod(), r -> writes.one(item().setTransfer(r)))
        .encoded(LedgerServiceGrpc.getPostMethod(), r -> writes.one(item().setPost(r)))
        .encoded(LedgerServiceGrpc.getReverseMethod(), r -> writes.one(item().setReverse(r)))
        .encoded(LedgerServiceGrpc.getPlaceHoldMethod(), r -> writes.one(item().setPlaceHold(r)))
        .encoded(
            LedgerServiceGrpc.getCaptureHoldMethod(), r -> writes.one(item().setCaptureHold(r)))
        .encoded(
            LedgerServiceGrpc.getReleaseHoldMethod(), r -> writes.one(item().setReleaseHold(r)))
        .encoded(
            LedgerServiceGrpc.getOpenAccountMethod(), r -> writes.one(item().setOpenAccount(r)))
        .encoded(
            LedgerServiceGrpc.getUpdateAccountMethod(), r -> writes.one(item().setUpdateAccount(r)))
        .encoded(
            LedgerServiceGrpc.getDefineAssetMethod(), r -> writes.one(item().setDefineAsset(r)))
        .encoded(LedgerServiceGrpc.getBatchMethod(), writes::batch);
  }

  private void bindReads(ServiceBuilder service) {
    service
        .unary(LedgerServiceGrpc.getGetLedgerMethod(), r -> read(r.getLedger(), this::ledger))
        .unary(
            LedgerServiceGrpc.getGetBalanceMethod(),
            r -> read(r.getLedger(), view -> AccountQueries.balance(view, r)))
        .unary(
            LedgerServiceGrpc.getGetAccountMethod(),
            r -> read(r.getLedger(), view -> AccountQueries.account(view, r)))
        .unary(
            LedgerServiceGrpc.getListAccountsMethod(),
            r -> read(r.getLedger(), view -> AccountQueries.list(view, r)))
        .unary(
            LedgerServiceGrpc.getListBlocksMethod(),
            r -> read(r.getLedger(), view -> BlockQueries.list(view, r)))
        .unary(
            LedgerServiceGrpc.getGetTransactionMethod(),
            r -> read(r.getLedger(), view -> TransactionQueries.get(view, r)))
        .unary(
            LedgerServiceGrpc.getGetHoldMethod(),
            r -> read(r.getLedger(), view -> HoldQueries.get(view, r)))
        .unary(
            LedgerServiceGrpc.getListHoldsMethod(),
            r -> read(r.getLedger(), view -> HoldQueries.list(view, r)))
        .unary(
            LedgerServiceGrpc.getGetTotalsMethod(),
            r -> read(r.getLedger(), view -> TotalsQueries.list(view, r)))
        .unary(LedgerServiceGrpc.getVerifyChainMethod(), this::verifyChain)
        .unary(
            LedgerServiceGrpc.getGetCheckpointMethod(),
            r -> read(r.getLedger(), view -> ProofQueries.treeHead(view).sign(signingKey)))
        .unary(
            LedgerServiceGrpc.getProveInclusionMethod(),
            r -> read(r.getLedger(), view -> ProofQueries.inclusion(view, r)))
        .unary(
            LedgerServiceGrpc.getProveConsistencyMethod(),
            r -> read(r.getLedger(), view -> ProofQueries.consistency(view, r)))
        .add(LedgerServiceGrpc.getWatchMethod(), watchers);
  }

  private <A> CompletableFuture<A> read(String ledger, Function<View, A> query) {
    return ledgers.call(ledger, engine -> engine.read(query));
  }

  private Ledger ledger(View view) {
    return Ledger.newBuilder()
        .setLedgerId(view.header().getLedgerId())
        .setDefaultAsset(view.header().getDefaultAsset().getCode())
        .setVerifierKey(VerifierKey.of(signingKey).toString())
        .setHeader(view.header())
        .setSequence(view.sequence())
        .build();
  }

  private CompletableFuture<VerifyChainResponse> verifyChain(VerifyChainRequest request) {
    Context call = Context.current();
    return ledgers.call(
        request.getLedger(),
        engine ->
            engine
                .read(view -> new ChainCheck(view, request))
                .thenCompose(
                    check ->
                        engine
                            .readInSteps(view -> unlessCancelled(call, check).step(view))
                            .thenApply(done -> check.result())));
  }

  private static ChainCheck unlessCancelled(Context call, ChainCheck check) {
    if (call.isCancelled()) {
      throw Status.CANCELLED.asRuntimeException();
    }
    return check;
  }

  private static BatchItem.Builder item() {
    return BatchItem.newBuilder();
  }
}
