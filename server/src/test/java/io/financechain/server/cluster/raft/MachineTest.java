package io.financechain.server.cluster.raft;

import static io.financechain.server.Items.deposit;
import static io.financechain.server.Items.keyed;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.collect.Iterables;
import com.google.protobuf.ByteString;
import com.google.protobuf.UnknownFieldSet;
import io.financechain.server.cluster.LedgerState;
import io.financechain.server.ledger.Amount;
import io.financechain.server.ledger.GroupPlace;
import io.financechain.server.ledger.Key;
import io.financechain.server.ledger.MemoryLedger;
import io.financechain.server.ledger.Request;
import io.financechain.server.ledger.Write;
import io.financechain.server.store.Store;
import io.financechain.server.store.View;
import io.financechain.server.store.v1.EntryRecord;
import io.financechain.server.store.v1.RefusalRecord;
import io.financechain.server.store.v1.RefusedKeyRecord;
import io.financechain.v1.BatchItem;
import io.financechain.v1.ErrorReason;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.ratis.proto.RaftProtos;
import org.apache.ratis.protocol.RaftGroupId;
import org.apache.ratis.statemachine.TransactionContext;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a replica makes of the entries of its log. */
class MachineTest {
  private final MemoryLedger leader = new MemoryLedger();
  private Store store;
  private Machine machine;
  private long index;

  @BeforeEach
  void open(@TempDir Path folder) {
    store = MemoryLedger.scratch(folder.resolve("db"));
    machine =
        new Machine(new LedgerState(store, term -> null), RaftGroupId.randomId(), true, () -> {});
  }

  @AfterEach
  void close() {
    store.close();
  }

  private EntryRecord.Builder decide(BatchItem item) {
    leader.run(item);
    return EntryRecord.newBuilder().setTerm(1).addTransactions(Iterables.getLast(leader.records));
  }

  private static EntryRecord.Builder refusal(String key) {
    return EntryRecord.newBuilder()
        .setTerm(1)
        .addRefusedKeys(
            RefusedKeyRecord.newBuilder()
                .setKey(key)
                .addRefusals(
                    RefusalRecord.newBuilder().setReason(ErrorReason.INVALID_AMOUNT_VALUE)));
  }

  private void apply(long term, EntryRecord.Builder entry) {
    RaftProtos.LogEntryProto logged =
        RaftProtos.LogEntryProto.newBuilder()
            .setTerm(term)
            .setIndex(index++)
            .setStateMachineLogEntry(
                RaftProtos.StateMachineLogEntryProto.newBuilder()
                    .setLogData(PendingEntry.of(entry.build(), null).content()))
            .build();
    machine
        .applyTransaction(
            TransactionContext.newBuilder()
                .setStateMachine(machine)
                .setServerRole(RaftProtos.RaftPeerRole.FOLLOWER)
                .setLogEntry(logged)
                .build())
        .join();
  }

  @Test
  void anEntryThatWasLoggedInALaterTermIsVoid() {
    apply(3, decide(deposit("a", "1")));
    assertThat(store.sequence()).isZero();
  }

  @Test
  void entriesThatTheStoreHasChangeNothing() {
    List<EntryRecord.Builder> entries =
        List.of(refusal("k"), decide(keyed("k", deposit("a", "1"))), decide(deposit("a", "2")));
    entries.forEach(entry -> apply(1, entry));
    entries.forEach(entry -> apply(1, entry));
    try (View view = store.view()) {
      assertThat(view.heads().find("a").balance()).isEqualTo(Amount.of(300));
      assertThat(view.keys().get(new Key("", "k")).sequence()).isEqualTo(1);
      assertThat(view.position().getIndex()).isEqualTo(5);
    }
  }

  /** Returns an entry for each item of an atomic group, as parts of one commit. */
  private List<EntryRecord.Builder> splitGroup(int size) {
    List<EntryRecord.Builder> parts = new ArrayList<>();
    for (int i = 0; i < size; i++) {
      leader.run(
          Write.of(new Request.Deposit("a", "1", ""))
              .in(new GroupPlace(i, size, ByteString.EMPTY)));
      parts.add(
          EntryRecord.newBuilder()
              .setTerm(1)
              .addTransactions(Iterables.getLast(leader.records))
              .setEarlierTransactions(i)
              .setContinues(i < size - 1));
    }
    return parts;
  }

  @Test
  void aSplitCommitReachesTheStoreOnlyWithItsLastEntry() {
    apply(1, decide(deposit("a", "1")));
    List<EntryRecord.Builder> parts = splitGroup(3);
    parts.subList(0, 2).forEach(part -> apply(1, part));
    machine.savePosition();
    machine.snapshot();

    assertThat(store.sequence()).isEqualTo(1);
    assertThat(store.position().getIndex()).as("from where a start reads the log again").isZero();
    assertThat(machine.getLatestSnapshot().getIndex()).isZero();
    apply(1, parts.get(2));
    assertThat(store.sequence()).isEqualTo(4);
    assertThat(store.position().getIndex()).isEqualTo(3);
  }

  @Test
  void oneWhoseLeaderDiedIsDroppedWhole() {
    List<EntryRecord.Builder> parts = splitGroup(2);
    apply(1, parts.get(0));
    apply(2, EntryRecord.newBuilder().setTerm(2));
    apply(2, parts.get(1));
    machine.savePosition();

    assertThat(store.sequence()).isZero();
    assertThat(store.position().getIndex()).isEqualTo(2);
  }

  @Test
  void noReplicaStoresPartOfAGroup() {
    assertThatThrownBy(() -> apply(1, splitGroup(2).get(0).clearContinues()))
        .hasMessageContaining("inside an atomic group");
    assertThat(store.sequence()).isZero();
  }

  @Test
  void aGapStopsTheReplica() {
    decide(deposit("a", "1")).clear();
    assertThatThrownBy(() -> apply(1, decide(deposit("b", "1"))))
        .hasMessageContaining("2 does not follow 0");
    assertThat(machine.failure()).isNotNull();
  }

  @Test
  void soDoesAnotherHistory() {
    apply(1, decide(deposit("a", "1")));
    leader.records.clear();
    assertThatThrownBy(() -> apply(1, decide(deposit("b", "1"))))
        .hasMessageContaining("transaction 1 differs from the leader's");
  }

  @Test
  void soDoesAnEntryOfANewerVersion() {
    UnknownFieldSet more =
        UnknownFieldSet.newBuilder()
            .addField(99, UnknownFieldSet.Field.newBuilder().addVarint(1).build())
            .build();
    assertThatThrownBy(() -> apply(1, decide(deposit("a", "1")).setUnknownFields(more)))
        .hasMessageContaining("newer FinanceChain");
    assertThat(store.sequence()).isZero();
  }
}
