package io.financechain.server.cluster;

import static io.financechain.v1.ErrorReason.PERMISSION_DENIED;
import static io.financechain.v1.ErrorReason.SHUTTING_DOWN;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import com.google.common.net.HostAndPort;
import com.google.common.util.concurrent.ThreadFactoryBuilder;
import com.google.common.util.concurrent.Uninterruptibles;
import io.financechain.format.VerifierKey;
import io.financechain.server.cluster.members.Catalogue;
import io.financechain.server.cluster.members.CatalogueChanges;
import io.financechain.server.cluster.members.ChangeQueue;
import io.financechain.server.cluster.members.ClusterLevel;
import io.financechain.server.cluster.members.FolderCheck;
import io.financechain.server.cluster.members.Gossip;
import io.financechain.server.cluster.members.Identity;
import io.financechain.server.cluster.members.Laggards;
import io.financechain.server.cluster.members.MembershipLoop;
import io.financechain.server.cluster.members.PeerService;
import io.financechain.server.cluster.members.Placement;
import io.financechain.server.cluster.raft.InProcessCaller;
import io.financechain.server.cluster.raft.NodeOptions;
import io.financechain.server.cluster.raft.Raft;
import io.financechain.server.engine.Engine;
import io.financechain.server.engine.Ledgers;
import io.financechain.server.ledger.ApiLevels;
import io.financechain.server.ledger.Asset;
import io.financechain.server.refusal.RefusalException;
import io.financechain.server.store.DiskWatch;
import io.financechain.server.store.folder.DataFolder;
import io.financechain.server.store.folder.Stores;
import io.financechain.server.store.v1.ClusterRecord;
import io.financechain.server.store.v1.LedgerRecord;
import io.financechain.server.store.v1.NodeReport;
import io.financechain.server.store.v1.SeedReport;
import io.financechain.v1.ClusterStatus;
import io.financechain.v1.Header;
import io.financechain.v1.ResetRequest;
import io.financechain.v1.ResetResponse;
import io.grpc.Channel;
import io.grpc.ServerServiceDefinition;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * This server as a node of a cluster. It runs a call only on a ledger that it leads, and otherwise
 * refuses with NO_LEADER; {@link #route} says where the call should go.
 */
public final class Node implements Ledgers {
  /** The group that calls about no one ledger go to. */
  public static final String CATALOGUE = Catalogue.GROUP;

  private static final Logger LOG = LoggerFactory.getLogger(Node.class);
  private static final long ROUND_MILLIS = 200;
  private static final int ROUNDS_FOR_A_FIRST_LEADER = 50;
  private static final int ROUNDS_FOR_A_LEVEL = 10;

  private final NodeOptions options;
  private final Path folder;
  private final Identity identity;
  private final Catalogue catalogue;
  private final Gossip gossip;
  private final Laggards laggards = new Laggards();
  private final DiskWatch disk;
  private final DiskProbe probe;
  private final Replicas replicas;
  private final NodeReporter reporter;
  private final CatalogueChanges changes;
  private final ChangeQueue queue;

  private final ExecutorService threads = Executors.newCachedThreadPool(named("cluster-%d"));

  /** One thread is left for the fault detector when the membership loop waits for the disk. */
  private final ScheduledExecutorService rounds =
      Executors.newScheduledThreadPool(2, named("rounds-%d"));

  private @Nullable Raft raft;

  /**
   * The way to a leader.
   *
   * @param channel null if it is this node
   * @param grpcAddress where the other serves callers
   * @param apiLevel the highest that the leader's program can take
   */
  public record Route(@Nullable Channel channel, String grpcAddress, int apiLevel) {
    private static final Route HERE = new Route(null, "", ApiLevels.LATEST);
  }

  /** Reads the folder, and starts nothing yet. */
  public Node(
      NodeOptions options,
      DataFolder data,
      Stores stores,
      Starter engines,
      VerifierKey key,
      Supplier<String> accessFlags) {
    this.options = options;
    this.folder = data.clusterFolder();
    this.disk = stores.diskWatch();
    this.replicas = new Replicas(data, stores, engines);
    // Before the folder is marked as a node's, so that a damaged one can still be rebuilt.
    Map<String, SeedReport> seeds =
        Files.exists(folder.resolve("catalogue.json")) ? Map.of() : replicas.seeds();
    this.identity = new Identity(folder, options.name());
    this.catalogue = new Catalogue(folder, identity, disk);
    this.probe = new DiskProbe(List.of(folder.resolve(Raft.FOLDER), data.ledgersFolder()), disk);
    this.gossip = new Gossip(options, identity, catalogue);
    this.reporter =
        new NodeReporter(options, identity, catalogue, gossip, replicas, key, seeds, accessFlags);
    this.changes =
        new CatalogueChanges(options, catalogue, gossip, this::statusOf, reporter::report);
    this.queue = new ChangeQueue(catalogue, named("catalogue"));
    FolderCheck.requireWhole(data, identity, catalogue, options);
  }

  /** Returns what other nodes may call beside the public services. */
  public ServerServiceDefinition peerService() {
    return PeerService.of(
        reporter::report,
        request ->
            requireNonNull(replicas.of(request.getGroup()), "it has no such replica")
                .page(request));
  }

  /**
   * Listens at Raft's port, and begins to look for the cluster.
   *
   * @param services the public ones and {@link #peerService}
   * @param readiness is told whether the cluster has a majority, whenever that may have changed
   */
  @SuppressWarnings("FutureReturnValueIgnored") // A round catches what it throws.
  public void start(
      Channel services, HostAndPort grpc, HostAndPort http, Consumer<Boolean> readiness)
      throws IOException {
    reporter.advertise(grpc, http);
    raft = new Raft(options, identity.id(), folder, new InProcessCaller(services), threads);
    Replica.Parts parts =
        new Replica.Parts(options, identity, raft, gossip, laggards, disk, probe, threads);
    threads.execute(probe);
    rounds.scheduleWithFixedDelay(
        new FaultDetector(parts, replicas, reporter::report)::round,
        0,
        ROUND_MILLIS,
        TimeUnit.MILLISECONDS);
    MembershipLoop membership =
        new MembershipLoop(
            options,
            identity,
            catalogue,
            gossip,
            parts.raft(),
            new ReplicaKeeper(replicas, catalogue, parts),
            reporter::report,
            readiness);
    rounds.scheduleWithFixedDelay(
        () -> {
          membership.round();
          queue.upkeep(changes::tidy);
        },
        0,
        ROUND_MILLIS,
        TimeUnit.MILLISECONDS);
  }

  /**
   * Returns the way to a group's leader, or null while none is known. Only the catalogue's leader
   * can say that a ledger does not exist.
   */
  public @Nullable Route route(String group) {
    Replica own = replicas.of(group);
    long ownTerm = own == null ? 0 : own.servingTerm();
    NodeReport leader = gossip.leader(group, ownTerm);
    Channel channel =
        leader == null ? null : gossip.channel(leader.getIdentity().getNode().getId());
    if (leader != null && channel != null) {
      return new Route(channel, leader.getGrpcAddress(), ClusterLevel.of(leader));
    }
    if (ownTerm > 0) {
      return Route.HERE;
    }
    return group.equals(CATALOGUE) || Placement.ledger(catalogue.cluster(), group) != null
        ? null
        : route(CATALOGUE);
  }

  @Override
  public <T> CompletableFuture<T> call(String given, Function<Engine, CompletableFuture<T>> call) {
    String name = Ledgers.nameOrDefault(given);
    Replica replica = replicas.of(name);
    Engine engine =
        replica != null && replica.state() instanceof LedgerState ledger ? ledger.engine() : null;
    if (engine != null) {
      return completedFuture(engine)
          .thenCompose(call)
          .exceptionallyCompose(
              failure ->
                  failedFuture(
                      RefusalException.isFor(SHUTTING_DOWN, failure)
                          ? RefusalException.noLeader()
                          : failure));
    }
    if (Placement.ledger(catalogue.cluster(), name) != null) {
      return failedFuture(RefusalException.noLeader());
    }
    return catalogue
        .confirmed()
        .thenCompose(
            cluster ->
                failedFuture(
                    Placement.ledger(cluster, name) != null
                        ? RefusalException.noLeader()
                        : RefusalException.noLedger(name)));
  }

  @Override
  public CompletableFuture<ResetResponse> reset(ResetRequest request) {
    return failedFuture(
        new RefusalException(
            PERMISSION_DENIED, "a cluster is never reset; make a new ledger instead"));
  }

  /** It answers once the ledger takes calls, or has had its time to. */
  @Override
  public CompletableFuture<Header> create(
      String name, @Nullable Asset defaultAsset, int replicaCount, @Nullable Boolean strict) {
    return queue
        .submit(
            () ->
                changes.createLedger(
                    name,
                    defaultAsset,
                    replicaCount,
                    requireNonNullElse(strict, options.makesStrict())))
        .thenCompose(
            header ->
                await(() -> route(name) != null, ROUNDS_FOR_A_FIRST_LEADER)
                    .thenApply(led -> header));
  }

  @Override
  public int newLevel() {
    return ClusterLevel.of(catalogue.cluster());
  }

  /** The level never falls, so an old copy of the catalogue can only make this wait. */
  @Override
  public CompletableFuture<Void> allowLatestLevel(String what) {
    return await(() -> newLevel() == ApiLevels.LATEST, ROUNDS_FOR_A_LEVEL)
        .thenAccept(
            allowed -> {
              if (!allowed) {
                throw ClusterLevel.tooLow(what, catalogue.cluster(), gossip, identity.id());
              }
            });
  }

  @Override
  public CompletableFuture<SortedMap<String, Header>> list() {
    return catalogue
        .confirmed()
        .thenApply(
            cluster ->
                new TreeMap<>(
                    cluster.getLedgersList().stream()
                        .collect(Collectors.toMap(LedgerRecord::getName, Placement::header))));
  }

  public ClusterStatus status() {
    return statusOf(catalogue.cluster());
  }

  public CompletableFuture<ClusterStatus> add(String name, String address) {
    return change(() -> changes.add(name, address));
  }

  public CompletableFuture<ClusterStatus> remove(String name) {
    return change(() -> changes.remove(name));
  }

  public CompletableFuture<ClusterStatus> rebalance() {
    return change(changes::rebalance);
  }

  @Override
  public void close() {
    rounds.shutdown();
    Uninterruptibles.awaitTerminationUninterruptibly(rounds);
    probe.close();
    queue.shutdown();
    replicas.close();
    try {
      if (raft != null) {
        raft.close();
      }
    } catch (IOException e) {
      LOG.warn("Cannot close Raft's port: {}", e.getMessage());
    }
    gossip.close();
    queue.awaitEnd();
    threads.shutdown();
  }

  private ClusterStatus statusOf(ClusterRecord cluster) {
    return ClusterOverview.of(cluster, gossip, laggards, reporter.report());
  }

  private CompletableFuture<ClusterStatus> change(Runnable change) {
    return queue.submit(
        () -> {
          change.run();
          return status();
        });
  }

  /** Completes with whether something came to be so within some rounds. */
  private CompletableFuture<Boolean> await(BooleanSupplier condition, int roundsLeft) {
    boolean holds = condition.getAsBoolean();
    if (holds || roundsLeft == 0 || threads.isShutdown()) {
      return completedFuture(holds);
    }
    return new CompletableFuture<Boolean>()
        .completeOnTimeout(false, ROUND_MILLIS, TimeUnit.MILLISECONDS)
        .thenCompose(later -> await(condition, roundsLeft - 1));
  }

  private static ThreadFactory named(String format) {
    return new ThreadFactoryBuilder().setNameFormat(format).setDaemon(true).build();
  }
}
