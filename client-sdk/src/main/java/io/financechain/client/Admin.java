package io.financechain.client;

import static java.util.concurrent.CompletableFuture.failedFuture;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.financechain.v1.AddNodeRequest;
import io.financechain.v1.AdminServiceGrpc;
import io.financechain.v1.ClusterStatus;
import io.financechain.v1.CreateLedgerRequest;
import io.financechain.v1.ErrorReason;
import io.financechain.v1.GetClusterRequest;
import io.financechain.v1.GetLedgerRequest;
import io.financechain.v1.LedgerServiceGrpc;
import io.financechain.v1.ListLedgersRequest;
import io.financechain.v1.NamedLedger;
import io.financechain.v1.RebalanceRequest;
import io.financechain.v1.RemoveNodeRequest;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/**
 * Calls about a server's ledgers and a cluster's nodes. All but {@link #ledgers} need a token with
 * the scope {@code admin}.
 */
public final class Admin {
  private final Session session;

  Admin(Session session) {
    this.session = session;
  }

  /** Makes an empty ledger with the default asset of the ledger {@code default}. */
  @CanIgnoreReturnValue
  public NamedLedger createLedger(String name) {
    return createLedger(name, "", 0);
  }

  /**
   * Makes an empty ledger. If a reply was lost, a ledger of that name counts as the one that was
   * made.
   *
   * @param defaultAsset an ISO 4217 code, or another with its scale such as {@code POINTS:0}; or
   *     empty
   * @param replicas how many nodes of a cluster keep it; 0 for three
   */
  @CanIgnoreReturnValue
  public NamedLedger createLedger(String name, String defaultAsset, int replicas) {
    return Blocking.await(createLedgerAsync(name, defaultAsset, replicas));
  }

  /** As {@link #createLedger(String, String, int)}. */
  public CompletableFuture<NamedLedger> createLedgerAsync(
      String name, String defaultAsset, int replicas) {
    return create(request(name, defaultAsset, replicas).build());
  }

  /** As {@link #createLedger(String, String, int)}, for a ledger that is strict from the start. */
  @CanIgnoreReturnValue
  public NamedLedger createStrictLedger(String name, String defaultAsset, int replicas) {
    return Blocking.await(createStrictLedgerAsync(name, defaultAsset, replicas));
  }

  /** As {@link #createStrictLedger}. */
  public CompletableFuture<NamedLedger> createStrictLedgerAsync(
      String name, String defaultAsset, int replicas) {
    CreateLedgerRequest request = request(name, defaultAsset, replicas).setStrict(true).build();
    // A server of version 0.1 would drop the field, and make a ledger that is not strict.
    return session
        .read(
            AdminServiceGrpc.getListLedgersMethod(),
            ListLedgersRequest.newBuilder().setPageSize(1).build())
        .thenCompose(
            page ->
                page.getNewApiLevel() >= Session.API_LEVEL
                    ? create(request)
                    : failedFuture(Failures.tooOld()));
  }

  private static CreateLedgerRequest.Builder request(
      String name, String defaultAsset, int replicas) {
    return CreateLedgerRequest.newBuilder()
        .setName(Values.text(name))
        .setDefaultAsset(Values.text(defaultAsset))
        .setReplicas(replicas);
  }

  private CompletableFuture<NamedLedger> create(CreateLedgerRequest request) {
    String name = request.getName();
    return session.change(
        AdminServiceGrpc.getCreateLedgerMethod(),
        request,
        ErrorReason.LEDGER_EXISTS,
        () ->
            session
                .read(
                    LedgerServiceGrpc.getGetLedgerMethod(),
                    GetLedgerRequest.newBuilder().setLedger(name).build())
                .thenApply(
                    ledger ->
                        NamedLedger.newBuilder()
                            .setName(name)
                            .setLedgerId(ledger.getLedgerId())
                            .setDefaultAsset(ledger.getDefaultAsset())
                            .build()));
  }

  /** Returns the ledgers that the token covers, in the order of their names. */
  public Stream<NamedLedger> ledgers() {
    return Page.stream(this::ledgersAsync);
  }

  /** Fetches the first page of {@link #ledgers()}. */
  public CompletableFuture<Page<NamedLedger>> ledgersAsync() {
    return ledgersFrom("");
  }

  /** Returns the cluster as one node sees it. A single server has no nodes. */
  public ClusterStatus cluster() {
    return Blocking.await(clusterAsync());
  }

  /** As {@link #cluster()}. */
  public CompletableFuture<ClusterStatus> clusterAsync() {
    return session.read(
        AdminServiceGrpc.getGetClusterMethod(), GetClusterRequest.getDefaultInstance());
  }

  /** Begins to take in a node that is running on an empty folder, at its Raft address. */
  @CanIgnoreReturnValue
  public ClusterStatus addNode(String name, String address) {
    return Blocking.await(addNodeAsync(name, address));
  }

  /** As {@link #addNode}. */
  public CompletableFuture<ClusterStatus> addNodeAsync(String name, String address) {
    return session.change(
        AdminServiceGrpc.getAddNodeMethod(),
        AddNodeRequest.newBuilder()
            .setName(Values.text(name))
            .setAddress(Values.text(address))
            .build(),
        null,
        this::clusterAsync);
  }

  /** Begins to remove a node. Stop it only once {@link #cluster} no longer lists it. */
  @CanIgnoreReturnValue
  public ClusterStatus removeNode(String name) {
    return Blocking.await(removeNodeAsync(name));
  }

  /** As {@link #removeNode}. */
  public CompletableFuture<ClusterStatus> removeNodeAsync(String name) {
    return session.change(
        AdminServiceGrpc.getRemoveNodeMethod(),
        RemoveNodeRequest.newBuilder().setName(Values.text(name)).build(),
        ErrorReason.NODE_NOT_FOUND,
        this::clusterAsync);
  }

  /**
   * Begins to give each node its share of replicas and leaders. That is done once {@link #cluster}
   * is no longer rebalancing.
   */
  @CanIgnoreReturnValue
  public ClusterStatus rebalance() {
    return Blocking.await(rebalanceAsync());
  }

  /** As {@link #rebalance}. */
  public CompletableFuture<ClusterStatus> rebalanceAsync() {
    // To ask twice does no harm, so it is tried again as a read is.
    return session.read(
        AdminServiceGrpc.getRebalanceMethod(), RebalanceRequest.getDefaultInstance());
  }

  private CompletableFuture<Page<NamedLedger>> ledgersFrom(String token) {
    return session
        .read(
            AdminServiceGrpc.getListLedgersMethod(),
            ListLedgersRequest.newBuilder().setPageToken(token).build())
        .thenApply(
            page -> new Page<>(page.getLedgersList(), page.getNextPageToken(), this::ledgersFrom));
  }
}
