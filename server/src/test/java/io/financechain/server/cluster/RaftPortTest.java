package io.financechain.server.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import io.financechain.server.TestCluster;
import io.financechain.server.ledger.MemoryLedger;
import io.financechain.server.store.Store;
import io.grpc.inprocess.InProcessChannelBuilder;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.apache.ratis.proto.RaftProtos.AppendEntriesReplyProto;
import org.apache.ratis.proto.RaftProtos.AppendEntriesRequestProto;
import org.apache.ratis.proto.RaftProtos.LogEntryProto;
import org.apache.ratis.proto.RaftProtos.RaftGroupIdProto;
import org.apache.ratis.proto.RaftProtos.RaftRpcRequestProto;
import org.apache.ratis.proto.RaftProtos.StateMachineLogEntryProto;
import org.apache.ratis.proto.grpc.RaftServerProtocolServiceGrpc;
import org.apache.ratis.protocol.RaftGroupId;
import org.apache.ratis.server.protocol.TermIndex;
import org.apache.ratis.server.raftlog.RaftLog;
import org.apache.ratis.thirdparty.com.google.protobuf.ByteString;
import org.apache.ratis.thirdparty.io.grpc.ManagedChannel;
import org.apache.ratis.thirdparty.io.grpc.netty.NettyChannelBuilder;
import org.apache.ratis.thirdparty.io.grpc.stub.StreamObserver;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A real follower, for which the test plays an old leader and a new one at once. */
class RaftPortTest {
  private final RaftGroupId group = RaftGroupId.randomId();
  private final io.grpc.ManagedChannel noServices = InProcessChannelBuilder.forName("none").build();
  private Store store;
  private Raft raft;
  private RaftLog log;
  private ManagedChannel channel;

  @BeforeEach
  void start(@TempDir Path folder) throws IOException {
    InetSocketAddress listen = new InetSocketAddress("127.0.0.1", TestCluster.freePort());
    String address = "127.0.0.1:" + listen.getPort();
    store = Store.scratch(folder.resolve("db"), MemoryLedger.HEADER);
    NodeOptions options =
        new NodeOptions(
            "follower", Map.of("follower", address), listen, null, null, false, 1 << 20);
    raft = new Raft(options, "follower", folder, new Inlet(noServices));
    log =
        raft.start(
                group,
                Stream.of("follower", "old", "new").map(id -> Raft.peer(id, address)).toList(),
                new Machine(new LedgerState(store, term -> null), group, true, () -> {}))
            .getRaftLog();
    channel = NettyChannelBuilder.forAddress(listen).usePlaintext().build();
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

  /** Completes with whether the follower has acknowledged the entries. */
  private CompletableFuture<Boolean> append(
      String leader, long term, TermIndex previous, List<TermIndex> entries) {
    AppendEntriesRequestProto.Builder request =
        AppendEntriesRequestProto.newBuilder()
            .setServerRequest(
                RaftRpcRequestProto.newBuilder()
                    .setRequestorId(ByteString.copyFromUtf8(leader))
                    .setReplyId(ByteString.copyFromUtf8("follower"))
                    .setRaftGroupId(RaftGroupIdProto.newBuilder().setId(group.toByteString())))
            .setLeaderTerm(term)
            .setPreviousLog(previous.toProto());
    for (TermIndex entry : entries) {
      request.addEntries(
          LogEntryProto.newBuilder()
              .setTerm(entry.getTerm())
              .setIndex(entry.getIndex())
              .setStateMachineLogEntry(StateMachineLogEntryProto.getDefaultInstance()));
    }
    CompletableFuture<Boolean> acknowledged = new CompletableFuture<>();
    StreamObserver<AppendEntriesRequestProto> stream =
        RaftServerProtocolServiceGrpc.newStub(channel)
            .appendEntries(
                new StreamObserver<>() {
                  @Override
                  public void onNext(AppendEntriesReplyProto reply) {
                    acknowledged.complete(
                        reply.getResult() == AppendEntriesReplyProto.AppendResult.SUCCESS);
                  }

                  @Override
                  public void onError(Throwable refusal) {
                    acknowledged.complete(false);
                  }

                  @Override
                  public void onCompleted() {}
                });
    stream.onNext(request.build());
    return acknowledged.whenComplete((answer, never) -> stream.onError(new IOException("done")));
  }
}
