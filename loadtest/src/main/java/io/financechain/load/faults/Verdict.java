package io.financechain.load.faults;

import static com.google.common.base.Preconditions.checkState;

import com.google.common.util.concurrent.Uninterruptibles;
import io.financechain.client.LedgerClient;
import io.financechain.client.ProtoValue;
import io.financechain.load.servers.Nodes;
import io.financechain.v1.Checkpoint;
import io.financechain.v1.ReplicaStatus;
import io.financechain.v1.Transaction;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What a run came to that lost and doubled nothing.
 *
 * @param operations how many there were of each kind
 */
record Verdict(Map<String, Long> operations, long transactions, int replayedKeys) {
  /**
   * Throws unless the history is linearizable, every key gets its answer again, and all replicas
   * end with one root. The witnesses must be closed.
   */
  static Verdict of(Nodes nodes, LedgerClient client, Witnesses witnesses) {
    List<Transaction> journal = journal(client, nodes);
    History.check(witnesses.operations, journal);
    int replayed = witnesses.replayEveryKey();
    nodes.awaitOneRoot();
    return new Verdict(
        witnesses.operations.stream()
            .collect(
                Collectors.groupingBy(
                    operation -> operation.getClass().getSimpleName(),
                    TreeMap::new,
                    Collectors.counting())),
        journal.size(),
        replayed);
  }

  String describe() {
    return "Linearizable, with one Merkle root over "
        + transactions
        + " transactions, and "
        + replayedKeys
        + " keys replayed: "
        + operations;
  }

  /** Returns the journal once every hold has expired, and every replica has it. */
  private static List<Transaction> journal(LedgerClient client, Nodes nodes) {
    while (client.accounts("").anyMatch(account -> account.held().signum() > 0)) {
      Uninterruptibles.sleepUninterruptibly(Duration.ofMillis(50));
    }
    Checkpoint checkpoint = client.checkpoint();
    for (ReplicaStatus replica : nodes.awaitOneRoot().getLedgers(0).getReplicasList()) {
      checkState(
          replica.getSequence() >= checkpoint.getSize(),
          "the replicas agree on less than was acknowledged");
    }
    try (Stream<Transaction> all = client.watch(0).map(ProtoValue::proto)) {
      return all.limit(checkpoint.getSize()).toList();
    }
  }
}
