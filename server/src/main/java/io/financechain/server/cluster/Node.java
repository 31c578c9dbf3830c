package io.financechain.server.cluster;

import static io.financechain.v1.ErrorReason.PERMISSION_DENIED;
import static io.financechain.v1.ErrorReason.SHUTTING_DOWN;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import com.google.common.collect.Sets;
import com.google.common.net.HostAndPort;
import com.google.common.net.InetAddresses;
import com.google.common.util.concurrent.ThreadFactoryBuilder;
import com.google.common.util.concurrent.Uninterruptibles;
import io.financechain.format.VerifierKey;
import io.financechain.server.engine.Engine;
import io.financechain.server.engine.Ledgers;
import io.financechain.server.ledger.Assets;
import io.financechain.server.refusal.RefusalException;
import io.financechain.server.store.DataFolder;
import io.financechain.server.store.DiskWatch;
import io.financechain.server.store.StorageException;
import io.financechain.server.store.Stores;
import io.financechain.server.store.v1.ClusterRecord;
import io.financechain.server.store.v1.LedgerRecord;
import io.financechain.server.store.v1.NodeReport;
import io.financechain.server.store.v1.SeedReport;
import io.financechain.v1.Asset;
import io.financechain.v1.ClusterStatus;
import io.financechain.v1.Header;
import io.financechain.v1.ResetRequest;
import io.financechain.v1.ResetResponse;
import io.grpc.Channel;
import io.grpc.Metadata;
import io.grpc.ServerServiceDefinition;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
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

  /** Is on each call that another node has passed on. */
  public static final Metadata.Key<String> FORWARDED =
      Metadata.Key.of("financechain-forwarded", Metadata.ASCII_STRING_MARSHALLER);

  /** On such a call, what that node found its token to allow, if it asks for tokens. */
  public static final Metadata.Key<String> RIGHTS =
      Metadata.Key.of("financechain-rights", Metadata.ASCII_STRING_MARSHALLER);

  static final String REMEDY = "start the node on an empty folder, and the others fill it";

  private static final Logger LOG = LoggerFactory.getLogger(Node.class);
  private static final long ROUND_MILLIS = 200;
  private static final int ROUNDS_FOR_A_FIRST_LEADER = 50;

  private final NodeOptions options;
  private final Supplier<String> accessFlags;
  private final Path folder;
  private final Identity identity;
  private final Catalogue catalogue;
  private final Gossip gossip;
  private final Laggards laggards = new Laggards();
  private final DiskWatch disk;
  private final DiskProbe probe;
  private final Replicas replicas;
  private final Changes changes;
  private final ChangeQueue queue;

  private final ExecutorService threads = Executors.newCachedThreadPool(named("cluster-%d"));

  /** One thread is left for the fault detector when the steward waits for the disk. */
  private final ScheduledExecutorService rounds =
      Executors.newScheduledThreadPool(2, named("rounds-%d"));

  /** The part of its report that does not change while it runs. */
  private volatile NodeReport constants;

  private @Nullable Raft raft;

  /**
   * The way to a leader.
   *
   * @param channel null if it is this node
   * @param grpcAddress where the other serves callers
   */
  public record Route(@Nullable Channel channel, String grpcAddress) {
    private static final Route HERE = new Route(null, "");
  }

  /** Reads the folder, and starts nothing yet. */
  public Node(
      NodeOptions options,
      DataFolder data,
      Stores stores,
      Starter engines,
      VerifierKey key,
      Supplier<String> accessFlags) {
    this.accessFlags = accessFlags;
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
    this.changes = new Changes(options, catalogue, gossip, laggards, this::report);
    this.queue = new ChangeQueue(catalogue, named("catalogue"));
    this.constants =
        NodeReport.newBuilder()
            .setAddress(options.address())
            .setVerifierKey(key.toString())
            .setVersion(
                requireNonNullElse(
                    Node.class.getPackage().getImplementationVersion(), "unreleased"))
            .putAllSeeds(seeds)
            .setDefaultAsset(
                options.defaultAsset() == null ? "" : Assets.print(options.defaultAsset()))
            .build();
    requireWhole(data);
  }

  /** Returns what other nodes may call beside the public services. */
  public ServerServiceDefinition peerService() {
    return PeerService.of(
        this::report,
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
    constants =
        constants.toBuilder()
            .setGrpcAddress(advertised(grpc))
            .setHttpAddress(advertised(http))
            .build();
    raft = new Raft(options, identity.id(), folder, new Inlet(services), threads);
    Replica.Parts parts =
        new Replica.Parts(options, identity, raft, gossip, laggards, disk, probe, threads);
    threads.execute(probe);
    rounds.scheduleWithFixedDelay(
        new FaultDetector(parts, replicas, this::report)::round,
        0,
        ROUND_MILLIS,
        TimeUnit.MILLISECONDS);
    Steward steward = new Steward(parts, catalogue, replicas, this::report, readiness);
    rounds.scheduleWithFixedDelay(
        () -> {
          steward.round();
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
      return new Route(channel, leader.getGrpcAddress());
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
      String name, @Nullable Asset defaultAsset, int replicaCount) {
    return queue
        .submit(() -> changes.createLedger(name, defaultAsset, replicaCount))
        .thenCompose(
            header -> awaitLeader(name, ROUNDS_FOR_A_FIRST_LEADER).thenApply(led -> header));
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
    return Overview.of(catalogue.cluster(), gossip, laggards, report());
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

  private CompletableFuture<ClusterStatus> change(Runnable change) {
    return queue.submit(
        () -> {
          change.run();
          return status();
        });
  }

  /**
   * With part of its files gone, a node would vote as if it had never seen what it acknowledged.
   */
  private void requireWhole(DataFolder data) {
    List<String> ledgers = data.recover();
    Set<String> kept = Set.copyOf(identity.record().getGroupsList());
    for (String group : Sets.union(kept, identity.record().getLeftMap().keySet())) {
      Path votes = Raft.voteFile(folder, identity.groupId(group));
      boolean known =
          group.equals(CATALOGUE)
              || !kept.contains(group)
              || (ledgers.contains(group) && Placement.ledger(catalogue.cluster(), group) != null);
      if (!known || !Files.exists(votes)) {
        throw new StorageException(
            "files of "
                + Replica.describe(group)
                + " are missing from "
                + folder.getParent()
                + "; "
                + REMEDY);
      }
    }
    LedgerRecord usual = Placement.ledger(catalogue.cluster(), DEFAULT);
    if (usual != null) {
      Ledgers.requireAsset(Placement.header(usual), options.defaultAsset());
    }
  }

  private NodeReport report() {
    ClusterRecord cluster = catalogue.cluster();
    return constants.toBuilder()
        .setIdentity(identity.record())
        .setAccessFlags(accessFlags.get())
        .setCatalogueVersion(cluster.getVersion())
        .addAllMembers(Placement.ids(cluster.getNodesList()))
        .putAllReplicas(replicas.reports())
        .putAllUnreachable(gossip.unreachable())
        .addAllUnheardBy(gossip.unheardBy())
        .build();
  }

  private CompletableFuture<Boolean> awaitLeader(String ledger, int roundsLeft) {
    if (roundsLeft == 0 || threads.isShutdown() || route(ledger) != null) {
      return completedFuture(true);
    }
    return new CompletableFuture<Boolean>()
        .completeOnTimeout(false, ROUND_MILLIS, TimeUnit.MILLISECONDS)
        .thenCompose(later -> awaitLeader(ledger, roundsLeft - 1));
  }

  /** An address such as 0.0.0.0 is of no use to others. */
  private String advertised(HostAndPort bound) {
    boolean any =
        InetAddresses.isInetAddress(bound.getHost())
            && InetAddresses.forString(bound.getHost()).isAnyLocalAddress();
    return (any
            ? HostAndPort.fromParts(
                HostAndPort.fromString(options.address()).getHost(), bound.getPort())
            : bound)
        .toString();
  }

  private static ThreadFactory named(String format) {
    return new ThreadFactoryBuilder().setNameFormat(format).setDaemon(true).build();
  }
}
