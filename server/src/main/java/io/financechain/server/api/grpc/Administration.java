package io.financechain.server.api.grpc;

import static io.financechain.v1.ErrorReason.CLUSTER_UNCHANGED;
import static java.util.concurrent.CompletableFuture.completedFuture;

import com.google.common.collect.Iterables;
import io.financechain.server.access.Caller;
import io.financechain.server.access.Scope;
import io.financechain.server.cluster.Node;
import io.financechain.server.engine.Ledgers;
import io.financechain.server.ledger.Asset;
import io.financechain.server.ledger.Assets;
import io.financechain.server.ledger.Names;
import io.financechain.server.query.Page;
import io.financechain.server.refusal.RefusalException;
import io.financechain.v1.AddNodeRequest;
import io.financechain.v1.ClusterStatus;
import io.financechain.v1.CreateLedgerRequest;
import io.financechain.v1.Header;
import io.financechain.v1.ListLedgersRequest;
import io.financechain.v1.ListLedgersResponse;
import io.financechain.v1.NamedLedger;
import io.financechain.v1.RemoveNodeRequest;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The calls about ledgers and nodes. */
final class Administration {
  private final Ledgers ledgers;
  private final @Nullable Node node;

  Administration(Ledgers ledgers, @Nullable Node node) {
    this.ledgers = ledgers;
    this.node = node;
  }

  CompletableFuture<NamedLedger> createLedger(Caller caller, CreateLedgerRequest request) {
    caller.requireUnlimited(Scope.ADMIN, "making a ledger");
    Names.checkLedger(request.getName());
    caller.requireCoversLedger(request.getName());
    if (request.getReplicas() < 0) {
      throw RefusalException.invalid("replicas must not be negative");
    }
    Asset asset =
        request.getDefaultAsset().isEmpty() ? null : Assets.parse(request.getDefaultAsset());
    return ledgers
        .create(
            request.getName(),
            asset,
            request.getReplicas(),
            request.hasStrict() ? request.getStrict() : null)
        .thenApply(header -> named(request.getName(), header));
  }

  /** A page's token is the name of its first ledger. */
  CompletableFuture<ListLedgersResponse> listLedgers(Caller caller, ListLedgersRequest request) {
    caller.requireLedgerScope();
    int rows = Page.rows(request.getPageSize());
    if (!request.getPageToken().isEmpty() && !Names.isPlain(request.getPageToken())) {
      throw RefusalException.invalid("page_token did not come from this list");
    }
    return ledgers
        .list()
        .thenApply(
            all -> {
              List<NamedLedger> rest =
                  all.tailMap(request.getPageToken()).entrySet().stream()
                      .filter(ledger -> caller.coversLedger(ledger.getKey()))
                      .map(ledger -> named(ledger.getKey(), ledger.getValue()))
                      .toList();
              return ListLedgersResponse.newBuilder()
                  .setNewApiLevel(ledgers.newLevel())
                  .addAllLedgers(Iterables.limit(rest, rows))
                  .setNextPageToken(rest.size() > rows ? rest.get(rows).getName() : "")
                  .build();
            });
  }

  CompletableFuture<ClusterStatus> cluster(Caller caller) {
    requireOperator(caller);
    return completedFuture(node == null ? ClusterStatus.getDefaultInstance() : node.status());
  }

  CompletableFuture<ClusterStatus> addNode(Caller caller, AddNodeRequest request) {
    return node(caller).add(request.getName(), request.getAddress());
  }

  CompletableFuture<ClusterStatus> removeNode(Caller caller, RemoveNodeRequest request) {
    return node(caller).remove(request.getName());
  }

  CompletableFuture<ClusterStatus> rebalance(Caller caller) {
    return node(caller).rebalance();
  }

  private Node node(Caller caller) {
    requireOperator(caller);
    if (node == null) {
      throw new RefusalException(
          CLUSTER_UNCHANGED,
          "this server is not part of a cluster; 'serve --node --peers' makes one");
    }
    return node;
  }

  private static void requireOperator(Caller caller) {
    caller.requireAllLedgers(Scope.ADMIN, "seeing or changing the cluster");
  }

  private static NamedLedger named(String name, Header header) {
    return NamedLedger.newBuilder()
        .setName(name)
        .setLedgerId(header.getLedgerId())
        .setDefaultAsset(header.getDefaultAsset().getCode())
        .build();
  }
}
