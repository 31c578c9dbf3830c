package io.financechain.load;

import static com.google.common.base.Preconditions.checkState;

import com.google.common.math.Quantiles;
import com.google.common.util.concurrent.Uninterruptibles;
import io.financechain.client.IdempotencyKeys;
import io.financechain.client.LedgerClient;
import io.financechain.client.ProtoValue;
import io.financechain.client.Write;
import io.financechain.server.store.Disk;
import io.financechain.v1.Checkpoint;
import io.financechain.v1.ReplicaStatus;
import io.financechain.v1.Transaction;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** `financechain-load faults`. */
@Command(
    name = "faults",
    description =
        "Kills, pauses, cuts off and empties the nodes of a cluster under load, and checks that all that callers saw is linearizable.")
final class FaultsCommand implements Callable<Integer> {
  private static final int OPERATIONS_BETWEEN_STEPS = 100;
  private static final String PROBED = "probe";

  @Option(
      names = "--rounds",
      defaultValue = "10",
      description = "Each has every fault once. Default: 10")
  int rounds;

  @Option(
      names = "--seed",
      description = "For the requests and the order of the faults. Default: a random one")
  long seed = new Random().nextLong();

  /** What is done to the cluster. */
  enum Fault {
    KILL_LEADER,
    PAUSE_LEADER,
    CUT_OFF_LEADER,
    EMPTY_A_FOLLOWER,
    KILL_ALL
  }

  /**
   * What the rounds came to.
   *
   * @param operations how many there were of each kind
   * @param secondsToResume from each fault until a write that began after it was acknowledged
   */
  record Summary(
      Map<String, Long> operations, long transactions, Map<Fault, List<Double>> secondsToResume) {}

  @Override
  public Integer call() throws IOException, InterruptedException {
    Path folder = Files.createTempDirectory("financechain-faults");
    System.out.println("Seed " + seed + "; on a failure the data stays in " + folder);
    Summary summary = run(folder, rounds, seed, Duration.ZERO);
    for (String node : List.of("n1", "n2", "n3")) {
      Processes.run(
          ServerProcess.financechain("verify", "--data", ServerProcess.data(folder.resolve(node))),
          folder,
          Duration.ofHours(1));
    }
    System.out.println(
        "Linearizable, with one Merkle root over "
            + summary.transactions()
            + " transactions: "
            + summary.operations());
    summary
        .secondsToResume()
        .forEach(
            (fault, seconds) ->
                System.out.printf(
                    "%-17s writes resumed after a median of %s s, and at most %s s%n",
                    fault,
                    Tables.number(Quantiles.median().compute(seconds)),
                    Tables.number(Collections.max(seconds))));
    Disk.deleteTree(folder);
    return 0;
  }

  /**
   * Throws unless the history is linearizable, and all replicas end with one root.
   *
   * @param pause between a caller's calls
   */
  static Summary run(Path folder, int rounds, long seed, Duration pause)
      throws IOException, InterruptedException {
    // With so short a log, a node that was away needs a copy.
    try (Wires wires = new Wires();
        Nodes nodes = new Nodes(3, folder, wires, "--raft-log", 64);
        LedgerClient client =
            LedgerClient.builder(nodes.grpcAddresses()).timeout(Duration.ofMinutes(2)).build()) {
      nodes.start(nodes.names);
      nodes.awaitSettled();
      Map<Fault, List<Double>> seconds = new EnumMap<>(Fault.class);
      Witnesses witnesses = new Witnesses(nodes, seed, pause);
      try (witnesses) {
        Trial trial = new Trial(nodes, wires, client, witnesses);
        Random random = new Random(seed);
        for (int round = 0; round < rounds; round++) {
          List<Fault> faults = Arrays.asList(Fault.values());
          Collections.shuffle(faults, random);
          for (Fault fault : faults) {
            witnesses.placeHolds =
                round % 2 == 1 || (fault != Fault.PAUSE_LEADER && fault != Fault.CUT_OFF_LEADER);
            seconds
                .computeIfAbsent(fault, first -> new ArrayList<>())
                .add(trial.run(fault, random));
          }
        }
      }
      List<Transaction> journal = journal(client, nodes);
      History.check(witnesses.operations, journal);
      return new Summary(
          witnesses.operations.stream()
              .collect(
                  Collectors.groupingBy(
                      operation -> operation.getClass().getSimpleName(),
                      TreeMap::new,
                      Collectors.counting())),
          journal.size(),
          seconds);
    }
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

  private record Trial(Nodes nodes, Wires wires, LedgerClient client, Witnesses witnesses) {
    /** Brings a fault about and mends it, and returns how long writes were held up. */
    double run(Fault fault, Random random) throws IOException, InterruptedException {
      String leader = nodes.awaitSettled().getLedgers(0).getLeader();
      String follower =
          nodes.names.stream().filter(name -> !name.equals(leader)).toList().get(random.nextInt(2));
      witnesses.awaitMore(OPERATIONS_BETWEEN_STEPS + random.nextInt(OPERATIONS_BETWEEN_STEPS));
      probe();
      long start = System.nanoTime();
      switch (fault) {
        case KILL_LEADER -> nodes.process(leader).kill();
        case PAUSE_LEADER -> nodes.process(leader).signal("STOP");
        case CUT_OFF_LEADER -> wires.cut(leader);
        case EMPTY_A_FOLLOWER -> {
          nodes.process(follower).kill();
          Disk.deleteTree(nodes.data(follower));
        }
        case KILL_ALL -> {
          ServerProcess.signal("KILL", nodes.names.stream().map(nodes::process).toList());
          nodes.names.forEach(name -> nodes.process(name).kill());
          nodes.start(nodes.names);
        }
      }
      probe();
      double seconds = (System.nanoTime() - start) / 1e9;
      witnesses.awaitMore(OPERATIONS_BETWEEN_STEPS);
      switch (fault) {
        case KILL_LEADER -> nodes.start(List.of(leader));
        case PAUSE_LEADER -> {
          // It wakes to these while it still believes that it leads, and lacks the latest probe.
          witnesses.ambush(leader, PROBED);
          nodes.process(leader).signal("CONT");
        }
        case CUT_OFF_LEADER -> wires.mend();
        case EMPTY_A_FOLLOWER -> nodes.start(List.of(follower));
        case KILL_ALL -> {}
      }
      nodes.awaitSettled();
      return seconds;
    }

    /** Writes through the SDK, which has to find a node that works. */
    private void probe() {
      String id = IdempotencyKeys.next();
      long start = System.nanoTime();
      long sequence =
          client
              .submit(Write.deposit(PROBED, BigDecimal.ONE).metadata(Map.of(History.ID, id)))
              .sequence();
      witnesses.operations.add(new Operation.Accepted(start, System.nanoTime(), id, sequence));
    }
  }
}
