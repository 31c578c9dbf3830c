package io.financechain.server.cluster;

import io.financechain.server.cluster.members.Catalogue;
import io.financechain.server.cluster.members.Gossip;
import io.financechain.server.cluster.members.Identity;
import io.financechain.server.cluster.members.Placement;
import io.financechain.server.cluster.members.Wording;
import io.financechain.server.cluster.raft.LogFiles;
import io.financechain.server.engine.Ledgers;
import io.financechain.server.ledger.ApiLevels;
import io.financechain.server.store.Store;
import io.financechain.server.store.View;
import io.financechain.server.store.database.StorageException;
import io.financechain.server.store.folder.DataFolder;
import io.financechain.server.store.folder.NewLedger;
import io.financechain.server.store.folder.Stores;
import io.financechain.server.store.v1.ClusterRecord;
import io.financechain.server.store.v1.LedgerRecord;
import io.financechain.server.store.v1.NodeReport;
import io.financechain.server.store.v1.ReplicaReport;
import io.financechain.server.store.v1.SeedReport;
import io.financechain.v1.Header;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The replicas that this node keeps. Any thread may read; one thread starts them. */
final class Replicas implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Replicas.class);

  private final DataFolder data;
  private final Stores stores;
  private final Ledgers.Starter engines;
  private final Map<String, Replica> running = new ConcurrentHashMap<>();

  /** Why those that could not be opened were not. */
  private final Map<String, String> unopened = new ConcurrentHashMap<>();

  Replicas(DataFolder data, Stores stores, Ledgers.Starter engines) {
    this.data = data;
    this.stores = stores;
    this.engines = engines;
  }

  @Nullable Replica of(String group) {
    return running.get(group);
  }

  /** Returns the ledgers that the folder has before there is a cluster. */
  Map<String, SeedReport> seeds() {
    Map<String, SeedReport> seeds = new HashMap<>();
    for (String name : data.recover()) {
      try (Store store = stores.open(data.ledger(name));
          View view = store.view()) {
        seeds.put(
            name,
            SeedReport.newBuilder()
                .setHeader(store.header().toByteString())
                .setRootHash(view.rootHash())
                .setApiLevel(ApiLevels.stored(view.apiLevel()))
                .build());
      }
    }
    return seeds;
  }

  /** Starts those that the catalogue gives this node, or gave it before it began to leave. */
  void startMissing(Catalogue catalogue, Replica.Parts parts) {
    running.computeIfAbsent(Catalogue.GROUP, group -> Replica.start(group, catalogue, parts));
    for (LedgerRecord ledger : catalogue.cluster().getLedgersList()) {
      String name = ledger.getName();
      boolean kept =
          ledger.getReplicasList().contains(parts.identity().id())
              || (Placement.ids(ledger.getFoundersList()).contains(parts.identity().id())
                  && !parts.identity().hasLeft(name))
              || parts.identity().keeps(name);
      if (kept && !running.containsKey(name) && !unopened.containsKey(name)) {
        try {
          Store store = open(ledger);
          running.put(
              name,
              Replica.start(
                  name,
                  new LedgerState(
                      store,
                      term ->
                          engines.start(
                              name,
                              store,
                              new ReplicatedLog(term, () -> parts.gossip().bestFollower(name)))),
                  parts));
        } catch (StorageException e) {
          LOG.error("Cannot open this node's replica of the ledger {}: {}", name, e.getMessage());
          unopened.put(name, String.valueOf(e.getMessage()));
        }
      }
    }
  }

  /**
   * Stops and deletes those that have moved to other nodes. Each one's vote stays, with a note of
   * how far its log reached. A node that is leaving the cluster keeps all.
   */
  void dropMoved(ClusterRecord cluster, Replica.Parts parts) throws IOException {
    Identity identity = parts.identity();
    if (!Placement.ids(Placement.staying(cluster)).contains(identity.id())) {
      return;
    }
    for (LedgerRecord ledger : cluster.getLedgersList()) {
      String name = ledger.getName();
      if (ledger.getReplicasList().contains(identity.id())) {
        continue;
      }
      LogFiles log = parts.raft().files(identity.groupId(name));
      Replica replica = running.get(name);
      if (replica != null
          && (identity.keeps(name) || identity.hasLeft(name))
          && hasMoved(ledger, cluster.getVersion(), parts.gossip())) {
        running.remove(name);
        replica.close();
        identity.leave(name, Math.max(log.lastIndex(), replica.state().position().getIndex()));
      }
      if (identity.hasLeft(name) && !running.containsKey(name) && data.ledger(name).exists()) {
        log.forget();
        data.remove(name);
        LOG.info("The ledger {} has moved to other nodes, and is deleted here", name);
      }
    }
  }

  void watch() {
    running.values().forEach(Replica::watch);
  }

  Map<String, ReplicaReport> reports() {
    Map<String, ReplicaReport> reports = new HashMap<>();
    unopened.forEach(
        (name, problem) ->
            reports.put(name, ReplicaReport.newBuilder().setProblem(problem).build()));
    running.forEach(
        (group, replica) -> {
          ReplicaReport report = replica.report();
          if (report != null) {
            reports.put(group, report);
          }
        });
    return reports;
  }

  /** Hands over what they lead, all at once, and closes them. */
  @Override
  public void close() {
    List<Replica> all = List.copyOf(running.values());
    all.forEach(Replica::beginToClose);
    all.forEach(Replica::awaitStop);
    running.clear();
    all.forEach(Replica::close);
  }

  /** Returns whether the nodes that are to keep a ledger are all up, and its only voters. */
  private static boolean hasMoved(LedgerRecord ledger, long catalogueVersion, Gossip gossip) {
    NodeReport leader = gossip.leader(ledger.getName(), 0);
    Set<String> keepers = Set.copyOf(ledger.getReplicasList());
    return leader != null
        && leader.getCatalogueVersion() == catalogueVersion
        && keepers.equals(Set.copyOf(leader.getReplicasOrThrow(ledger.getName()).getVotersList()))
        && keepers.stream().allMatch(id -> gossip.replica(id, ledger.getName()) != null);
  }

  private Store open(LedgerRecord ledger) {
    Header header = Placement.header(ledger);
    if (!data.ledger(ledger.getName()).exists()) {
      data.create(
          ledger.getName(),
          new NewLedger(
              header, ApiLevels.read(ledger.getFirstApiLevel()), ledger.getBeginsStrict()));
    }
    Store store = stores.open(data.ledger(ledger.getName()));
    if (!store.header().equals(header)) {
      store.close();
      throw new StorageException(
          data.ledger(ledger.getName()).path()
              + " is another ledger than the cluster's; "
              + Wording.REMEDY);
    }
    return store;
  }
}
