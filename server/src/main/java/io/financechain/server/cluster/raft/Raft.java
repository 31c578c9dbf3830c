package io.financechain.server.cluster.raft;

import static java.util.concurrent.CompletableFuture.failedFuture;

import io.financechain.server.files.Disk;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import org.apache.ratis.conf.RaftProperties;
import org.apache.ratis.protocol.ClientId;
import org.apache.ratis.protocol.GroupManagementRequest;
import org.apache.ratis.protocol.RaftClientRequest;
import org.apache.ratis.protocol.RaftGroup;
import org.apache.ratis.protocol.RaftGroupId;
import org.apache.ratis.protocol.RaftPeer;
import org.apache.ratis.protocol.RaftPeerId;
import org.apache.ratis.protocol.SetConfigurationRequest;
import org.apache.ratis.protocol.TransferLeadershipRequest;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.RaftServerConfigKeys;
import org.apache.ratis.server.RaftServerRpcWithProxy;
import org.apache.ratis.server.raftlog.RaftLog;
import org.apache.ratis.util.AwaitToRun;
import org.apache.ratis.util.ExitUtils;

/** This node's Ratis server, and what is asked of it. All goes through calls within the process. */
public final class Raft implements AutoCloseable {
  public static final String FOLDER = "raft";

  /** A larger entry would make the leader step down. */
  public static final int MAX_ENTRY_BYTES = 1 << 20;

  private static final String VOTE_FILE = "current/raft-meta";
  private static final long HANDOVER_MILLIS = 1500;

  private final Path folder;
  private final RaftServer server;
  private final RaftConnections connections;
  private final ClientId client = ClientId.randomId();
  private final AtomicLong calls = new AtomicLong();
  private final Map<RaftGroupId, Machine> machines = new ConcurrentHashMap<>();

  private final Map<RaftGroupId, GroupInbox> running = new ConcurrentHashMap<>();

  /** Starts listening, with no group yet. */
  public Raft(
      NodeOptions options,
      String id,
      Path clusterFolder,
      InProcessCaller inProcess,
      Executor threads)
      throws IOException {
    this.folder = clusterFolder.resolve(FOLDER);
    Disk.createFolders(folder);
    RaftProperties properties = RaftSettings.properties(options);
    // Ratis would start each group that it finds, without its founders. One that had not yet
    // elected a leader then never could.
    RaftServerConfigKeys.setStorageDir(properties, List.of(folder.resolve("none").toFile()));
    server =
        RaftServer.newBuilder()
            .setServerId(RaftPeerId.valueOf(id))
            .setProperties(properties)
            .setParameters(RaftSettings.parameters(options, new RaftPort(id, inProcess, running)))
            .setStateMachineRegistry(machines::get)
            .build();
    RaftServerConfigKeys.setStorageDir(properties, List.of(folder.toFile()));
    ExitUtils.disableSystemExit();
    try {
      server.start();
    } catch (ExitUtils.ExitException e) {
      ExitUtils.clear();
      server.close();
      throw new IOException(e.getCause());
    }
    connections =
        new RaftConnections(
            ((RaftServerRpcWithProxy<?, ?>) server.getServerRpc()).getProxies(), threads);
  }

  /** Returns the file in which a group keeps its term and its vote. */
  public static Path voteFile(Path clusterFolder, RaftGroupId group) {
    return clusterFolder.resolve(FOLDER).resolve(group.getUuid().toString()).resolve(VOTE_FILE);
  }

  public static RaftPeer peer(String id, String address) {
    return RaftPeer.newBuilder().setId(id).setAddress(address).build();
  }

  /** Returns the ids of a group's voters, as its log has them. */
  public static Set<String> voters(RaftServer.Division group) {
    return group.getRaftConf().getCurrentPeers().stream()
        .map(peer -> peer.getId().toString())
        .collect(Collectors.toSet());
  }

  /** Ratis keeps the first address that it hears for a peer, so this comes before any in a log. */
  public void learn(RaftPeer peer) {
    if (!peer.getId().equals(server.getId())) {
      server.getServerRpc().addRaftPeers(List.of(peer));
    }
  }

  /** Sees to it that the connections to a peer do not stay silent. It does not block. */
  public void keepAlive(RaftPeer peer) {
    learn(peer);
    connections.check(peer.getId());
  }

  /** Has a running group ignore the messages from and to these nodes, and from and to no others. */
  public void cutOff(RaftGroupId group, Set<String> ids) {
    GroupInbox inbox = running.get(group);
    if (inbox != null) {
      inbox.cutOff(ids);
    }
  }

  /** Starts a group. Its voters count only until its log names any. */
  public RaftServer.Division start(RaftGroupId group, List<RaftPeer> voters, Machine machine)
      throws IOException {
    machines.put(group, machine);
    Path files = folder.resolve(group.getUuid().toString());
    server.groupManagement(
        GroupManagementRequest.newAdd(
            client,
            server.getId(),
            calls.incrementAndGet(),
            RaftGroup.valueOf(group, voters),
            !Files.exists(files)));
    RaftServer.Division started = server.getDivision(group);
    machine.beforeTheLogCloses(eviction(started.getRaftLog())::close);
    Disk.syncParent(files.resolve("current"));
    Disk.syncParent(files);
    running.put(group, new GroupInbox(started, files.resolve(VOTE_FILE)));
    return started;
  }

  /** Returns the files of a group that has run here, and is stopped. */
  public LogFiles files(RaftGroupId group) {
    return new LogFiles(folder.resolve(group.getUuid().toString()).resolve("current"));
  }

  /** Stops a group, and keeps its files. */
  public void stop(RaftGroupId group) throws IOException {
    running.remove(group);
    server.groupManagement(
        GroupManagementRequest.newRemove(
            client, server.getId(), calls.incrementAndGet(), group, false, false));
  }

  /** The entry is in the leader's log, or never will be, when this returns. */
  public CompletableFuture<Boolean> submit(RaftGroupId group, PendingEntry pending) {
    try {
      return server
          .submitClientRequestAsync(
              RaftClientRequest.newBuilder()
                  .setClientId(client)
                  .setServerId(server.getId())
                  .setGroupId(group)
                  .setCallId(calls.incrementAndGet())
                  .setMessage(pending)
                  .setType(RaftClientRequest.writeRequestType())
                  .build())
          .thenApply(Machine::counted);
    } catch (IOException | RuntimeException e) {
      return failedFuture(e);
    }
  }

  /** Changes a group's voters. New ones count only once they have caught up. */
  public CompletableFuture<?> reconfigure(RaftGroupId group, List<RaftPeer> voters)
      throws IOException {
    return server.setConfigurationAsync(
        new SetConfigurationRequest(
            client, server.getId(), group, calls.incrementAndGet(), voters));
  }

  /** Asks a follower to take over, and returns when it has or the time is up. */
  public void handOver(RaftGroupId group, String successor) throws IOException {
    server.transferLeadership(
        new TransferLeadershipRequest(
            client,
            server.getId(),
            group,
            calls.incrementAndGet(),
            RaftPeerId.valueOf(successor),
            HANDOVER_MILLIS));
  }

  @Override
  public void close() throws IOException {
    server.close();
  }

  /**
   * Returns the thread that trims a log's cache. It must be ended first, as Ratis closes the log by
   * waiting for it under the lock that it may be waiting for.
   */
  private static AwaitToRun eviction(RaftLog log) {
    return RatisFields.get(log, "cacheEviction", AwaitToRun.class);
  }
}
