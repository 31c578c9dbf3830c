package io.financechain.server.cluster.raft;

import static io.financechain.server.TestServer.await;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.financechain.server.TestCluster;
import io.financechain.server.cluster.LedgerState;
import io.financechain.server.ledger.MemoryLedger;
import io.financechain.server.store.Store;
import io.financechain.server.store.v1.EntryRecord;
import io.financechain.server.store.v1.PositionRecord;
import io.grpc.inprocess.InProcessChannelBuilder;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Stream;
import jdk.jfr.Recording;
import jdk.jfr.consumer.RecordedEvent;
import jdk.jfr.consumer.RecordingFile;
import org.apache.ratis.proto.RaftProtos.AppendEntriesReplyProto;
import org.apache.ratis.proto.RaftProtos.AppendEntriesRequestProto;
import org.apache.ratis.proto.RaftProtos.InstallSnapshotRequestProto;
import org.apache.ratis.proto.RaftProtos.LogEntryProto;
import org.apache.ratis.proto.RaftProtos.RaftConfigurationProto;
import org.apache.ratis.proto.RaftProtos.RaftGroupIdProto;
import org.apache.ratis.proto.RaftProtos.RaftRpcRequestProto;
import org.apache.ratis.proto.RaftProtos.RequestVoteRequestProto;
import org.apache.ratis.proto.RaftProtos.StateMachineLogEntryProto;
import org.apache.ratis.proto.grpc.RaftServerProtocolServiceGrpc;
import org.apache.ratis.protocol.ClientId;
import org.apache.ratis.protocol.RaftGroupId;
import org.apache.ratis.protocol.RaftPeer;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.protocol.TermIndex;
import org.apache.ratis.server.raftlog.RaftLog;
import org.apache.ratis.server.raftlog.RaftLogBase;
import org.apache.ratis.thirdparty.com.google.protobuf.ByteString;
import org.apache.ratis.thirdparty.io.grpc.ManagedChannel;
import org.apache.ratis.thirdparty.io.grpc.netty.NettyChannelBuilder;
import org.apache.ratis.thirdparty.io.grpc.stub.StreamObserver;
import org.apache.ratis.util.AutoCloseableLock;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A real follower, for which the test plays an old leader, a new one, and the disk. */
class FollowerTest {
  private final RaftGroupId group = RaftGroupId.randomId();
  private final io.grpc.ManagedChannel noServices = InProcessChannelBuilder.forName("none").build();
  private Store store;
  private Raft raft;
  private List<RaftPeer> voters;
  private Path segments;
  private Machine machine;
  private RaftServer.Division division;
  private RaftLog log;
  private ManagedChannel channel;

  @BeforeEach
  void start(@TempDir Path folder) throws IOException {
    InetSocketAddress listen =
        new InetSocketAddress(InetAddress.getLoopbackAddress(), TestCluster.freePort());
    String address = "127.0.0.1:" + listen.getPort();
    store = MemoryLedger.scratch(folder.resolve("db"));
    NodeOptions options =
        new NodeOptions(
            "follower", Map.of("follower", address), listen, null, false, null, false, 1 << 20);
    raft = new Raft(options, "follower", folder, new InProcessCaller(noServices), Runnable::run);
    voters = Stream.of("follower", "old", "new").map(id -> Raft.peer(id, address)).toList();
    segments = Raft.voteFile(folder, group).getParent();
    startGroup();
    channel = NettyChannelBuilder.forAddress(listen).usePlaintext().build();
  }

  private void startGroup() throws IOException {
    machine = new Machine(new LedgerState(store, term -> null), group, true, () -> {});
    division = raft.start(group, voters, machine);
    log = division.getRaftLog();
  }

  @AfterEach
  void stop() throws IOException {
    channel.shutdownNow();
    noServices.shutdownNow();
    raft.close();
    store.close();
  }

  @Test
  void whatItAcknowledgesIsOnItsDisk() {
    TermIndex last = TermIndex.valueOf(1, 0);
    for (int round = 0; round < 60; round++) {
      TermIndex inherited = TermIndex.valueOf(last.getTerm() + 1, last.getIndex() + 1);
      TermIndex own = TermIndex.valueOf(inherited.getTerm() + 1, inherited.getIndex() + 1);
      // The new leader sends the old one's entry again, alone or with its own.
      List<TermIndex> entries = round % 2 == 0 ? List.of(inherited, own) : List.of(inherited);

      CompletableFuture<Boolean> late =
          append("old", inherited.getTerm(), last, List.of(inherited));
      assertThat(append("new", own.getTerm(), last, entries).join()).isTrue();

      assertThat(log.getLastEntryTermIndex()).isEqualTo(entries.get(entries.size() - 1));
      assertThat(log.getFlushIndex()).isEqualTo(log.getLastEntryTermIndex().getIndex());
      assertThat(append("new", own.getTerm(), inherited, List.of(own)).join()).isTrue();
      late.join();
      assertThat(log.getLastEntryTermIndex()).isEqualTo(own);
      last = own;
    }
  }

  @Test
  void aTwinOfAReplacementIsNotAcknowledgedSooner() throws IOException {
    TermIndex last = TermIndex.valueOf(1, 0);
    for (int round = 0; round < 30; round++) {
      TermIndex doomed = TermIndex.valueOf(last.getTerm() + 1, last.getIndex() + 1);
      TermIndex own = TermIndex.valueOf(doomed.getTerm() + 1, doomed.getIndex());
      assertThat(append("old", doomed.getTerm(), last, List.of(doomed)).join()).isTrue();

      CompletableFuture<Boolean> one = append("new", own.getTerm(), last, List.of(own));
      CompletableFuture<Boolean> twin = append("new", own.getTerm(), last, List.of(own));

      assertThat(CompletableFuture.anyOf(one, twin).join()).isEqualTo(true);
      assertThat(Files.readString(segments.resolve("log_inprogress_" + own.getIndex()), ISO_8859_1))
          .contains(own.toString());
      assertThat(one.join() && twin.join()).isTrue();
      last = own;
    }
  }

  /** Each of the three entries takes a little over 2,000 bytes. */
  @ParameterizedTest
  @CsvSource({"5120, 6144, 2", "2560, 3072, 1", "512, 6144, 0"})
  void aWriteThatACrashToreIsDropped(int from, int to, long kept) throws IOException {
    overwriteThreeEntries(from, to, 0);
    startGroup();
    assertThat(log.getNextIndex()).isEqualTo(kept + 1);
    TermIndex last = TermIndex.valueOf(kept == 0 ? 1 : 2, kept);
    assertThat(append("new", 3, last, List.of(TermIndex.valueOf(3, kept + 1))).join()).isTrue();
  }

  @Test
  void otherDamageIsNot() throws IOException {
    overwriteThreeEntries(5000, 5001, 7);
    assertThatThrownBy(this::startGroup).rootCause().hasMessageContaining("checksum");
  }

  @Test
  void norIsAnEntryThatWasApplied() throws IOException {
    overwriteThreeEntries(5120, 6144, 0);
    new LedgerState(store, term -> null)
        .apply(
            EntryRecord.getDefaultInstance(),
            null,
            PositionRecord.newBuilder()
                .setGroup(group.getUuid().toString())
                .setTerm(2)
                .setIndex(3)
                .build());
    assertThatThrownBy(this::startGroup).rootCause().hasMessageEndingWith("cut off at entry 3");
  }

  @Test
  void aVoteIsOnDiskWhenItIsGiven(@TempDir Path scratch) throws Throwable {
    RequestVoteRequestProto request =
        RequestVoteRequestProto.newBuilder()
            .setServerRequest(from("new"))
            .setCandidateTerm(7)
            .setCandidateLastEntry(TermIndex.valueOf(6, 9).toProto())
            .build();

    List<Path> synced =
        syncedBy(
            scratch,
            () ->
                assertThat(
                        RaftServerProtocolServiceGrpc.newBlockingStub(channel)
                            .requestVote(request)
                            .getServerReply()
                            .getSuccess())
                    .isTrue());

    assertThat(synced).containsSubsequence(segments.resolve("raft-meta.tmp"), segments);
  }

  @Test
  void aStartSyncsTheEntriesThatItFinds(@TempDir Path scratch) throws Throwable {
    assertThat(append("old", 2, TermIndex.valueOf(1, 0), List.of(TermIndex.valueOf(2, 1))).join())
        .isTrue();
    raft.stop(group);

    assertThat(syncedBy(scratch, this::startGroup))
        .containsSubsequence(segments.resolve("log_inprogress_1"), segments);
  }

  @Test
  void aDeposedLeaderCannotNameTheVoters() {
    assertThat(append("new", 5, TermIndex.valueOf(1, 0), List.of(TermIndex.valueOf(5, 1))).join())
        .isTrue();

    notifyOfSnapshot(
            notice("old", 4, TermIndex.valueOf(4, 9))
                .setLastRaftConfigurationLogEntryProto(
                    LogEntryProto.newBuilder()
                        .setTerm(4)
                        .setIndex(8)
                        .setConfigurationEntry(
                            RaftConfigurationProto.newBuilder()
                                .addPeers(voters.get(0).getRaftPeerProto())
                                .addPeers(voters.get(1).getRaftPeerProto()))))
        .join();

    assertThat(division.getRaftConf().getCurrentPeers()).hasSize(3);
  }

  @Test
  void aNodeJustBeforeTheLeadersFirstEntryAsksForACopy() {
    notifyOfSnapshot(notice("new", 2, TermIndex.valueOf(2, 1))).join();

    assertThat(machine.wantsCopy()).isTrue();
    assertThat(machine.hasWhatIsNeeded()).isFalse();
  }

  @Test
  void ratisCanCloseAGroupWhileItsCacheIsTrimmed() throws IOException, InterruptedException {
    // Each term closes a segment, and the cache is for two.
    for (long index = 1; index <= 10; index++) {
      TermIndex entry = TermIndex.valueOf(index + 1, index);
      assertThat(
              append("new", index + 1, TermIndex.valueOf(index, index - 1), List.of(entry)).join())
          .isTrue();
    }
    Thread closer = new Thread(division::close);
    closer.setDaemon(true);
    Thread evictor =
        Thread.getAllStackTraces().keySet().stream()
            .filter(thread -> thread.getName().contains(group + "-cacheEviction"))
            .findFirst()
            .orElseThrow();
    await(() -> isIn(evictor, "await") && !isIn(evictor, "checkAndEvictCache"));

    // The lock is fair, so the closer gets it first.
    try (AutoCloseableLock held = ((RaftLogBase) log).readLock()) {
      closer.start();
      await(() -> waitsForTheLock(closer) || waitsForTheLock(evictor));
      for (long index = 1; index <= 10; index++) {
        log.get(index);
      }
      await(() -> !evictor.isAlive() || waitsForTheLock(evictor));
    }
    closer.join(20_000);
    boolean stuck = closer.isAlive();
    closer.interrupt();

    assertThat(stuck).isFalse();
  }

  private static boolean waitsForTheLock(Thread thread) {
    return isIn(thread, "writeLock") && thread.getState() == Thread.State.WAITING;
  }

  private static boolean isIn(Thread thread, String method) {
    return Stream.of(thread.getStackTrace())
        .anyMatch(frame -> frame.getMethodName().equals(method));
  }

  /** Returns the files and folders that are synced during some work, in order. */
  private static List<Path> syncedBy(Path scratch, Executable work) throws Throwable {
    Path events = scratch.resolve("syncs.jfr");
    try (Recording recording = new Recording()) {
      recording.enable("jdk.FileForce").withoutThreshold();
      recording.start();
      work.execute();
      recording.dump(events);
    }
    return RecordingFile.readAllEvents(events).stream()
        .sorted(Comparator.comparing(RecordedEvent::getStartTime))
        .map(event -> Path.of(String.valueOf(event.getString("path"))))
        .toList();
  }

  private void overwriteThreeEntries(int from, int to, int value) throws IOException {
    List<TermIndex> entries = Stream.of(1, 2, 3).map(index -> TermIndex.valueOf(2, index)).toList();
    assertThat(append("old", 2, TermIndex.valueOf(1, 0), entries).join()).isTrue();
    raft.stop(group);
    Path segment = segments.resolve("log_inprogress_1");
    byte[] bytes = Arrays.copyOf(Files.readAllBytes(segment), 8192);
    Arrays.fill(bytes, from, to, (byte) value);
    Files.write(segment, bytes);
  }

  /** Completes with whether the follower has acknowledged the entries. */
  private CompletableFuture<Boolean> append(
      String leader, long term, TermIndex previous, List<TermIndex> entries) {
    AppendEntriesRequestProto.Builder request =
        AppendEntriesRequestProto.newBuilder()
            .setServerRequest(from(leader))
            .setLeaderTerm(term)
            .setPreviousLog(previous.toProto());
    for (TermIndex entry : entries) {
      request.addEntries(
          LogEntryProto.newBuilder()
              .setTerm(entry.getTerm())
              .setIndex(entry.getIndex())
              .setStateMachineLogEntry(
                  StateMachineLogEntryProto.newBuilder()
                      .setClientId(ClientId.randomId().toByteString())
                      .setLogData(ByteString.copyFromUtf8("%-2000s".formatted(entry)))));
    }
    return send(RaftServerProtocolServiceGrpc.newStub(channel)::appendEntries, request.build())
        .thenApply(
            reply ->
                reply != null && reply.getResult() == AppendEntriesReplyProto.AppendResult.SUCCESS);
  }

  private InstallSnapshotRequestProto.Builder notice(String leader, long term, TermIndex first) {
    return InstallSnapshotRequestProto.newBuilder()
        .setServerRequest(from(leader))
        .setLeaderTerm(term)
        .setNotification(
            InstallSnapshotRequestProto.NotificationProto.newBuilder()
                .setFirstAvailableTermIndex(first.toProto()));
  }

  private CompletableFuture<?> notifyOfSnapshot(InstallSnapshotRequestProto.Builder notice) {
    return send(RaftServerProtocolServiceGrpc.newStub(channel)::installSnapshot, notice.build());
  }

  private RaftRpcRequestProto.Builder from(String peer) {
    return RaftRpcRequestProto.newBuilder()
        .setRequestorId(ByteString.copyFromUtf8(peer))
        .setReplyId(ByteString.copyFromUtf8("follower"))
        .setRaftGroupId(RaftGroupIdProto.newBuilder().setId(group.toByteString()));
  }

  /** Completes with the reply, or with null if the stream is refused. */
  private static <Q, A> CompletableFuture<A> send(
      Function<StreamObserver<A>, StreamObserver<Q>> call, Q request) {
    CompletableFuture<A> answered = new CompletableFuture<>();
    StreamObserver<Q> stream =
        call.apply(
            new StreamObserver<>() {
              @Override
              public void onNext(A reply) {
                answered.complete(reply);
              }

              @Override
              public void onError(Throwable refusal) {
                answered.complete(null);
              }

              @Override
              public void onCompleted() {}
            });
    stream.onNext(request);
    return answered.whenComplete((answer, never) -> stream.onError(new IOException("done")));
  }
}
