package io.financechain.load.faults;

import com.google.common.math.Quantiles;
import io.financechain.client.LedgerClient;
import io.financechain.load.reports.Tables;
import io.financechain.load.servers.Nodes;
import io.financechain.load.servers.Processes;
import io.financechain.load.servers.ServerProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** `financechain-load faults`. */
@Command(
    name = "faults",
    description =
        "Brings faults of nodes, disks and links on a cluster under load. Checks that writes resume, that its status is true, and that all that callers saw is linearizable.")
public final class FaultsCommand implements Callable<Integer> {
  private static final int OPERATIONS_BETWEEN_STEPS = 100;

  /** The numbers of forms that the faults have all divide this. */
  private static final int VARIANTS = 12;

  @Option(
      names = "--rounds",
      defaultValue = "10",
      description = "Each has every fault once. Default: 10")
  int rounds;

  @Option(
      names = "--seed",
      description =
          "For the requests, and the order and forms of the faults. Default: a random one")
  long seed = new Random().nextLong();

  @Option(
      names = "--faults",
      split = ",",
      paramLabel = "FAULT",
      description =
          "Some of ${COMPLETION-CANDIDATES}. Those of the disk and the power need Linux and cc. Default: all")
  List<Fault> faults = List.of(Fault.values());

  @Option(names = "--jar", description = "The server to run. Default: this checkout's")
  @Nullable Path jar;

  @Option(
      names = "--within",
      paramLabel = "SECONDS",
      description = "How long a write may wait, and a status be out of date. Default: 15")
  int withinSeconds = 15;

  @Option(
      names = "--hold",
      paramLabel = "SECONDS",
      description = "The least that each fault lasts. Default: only until its checks are done")
  int holdSeconds;

  @Option(
      names = "--ignore-syncs",
      description = "Has syncs do nothing just before a power cut. POWER_CUT_ALL must then fail")
  boolean ignoreSyncs;

  /**
   * The seconds that one fault cost.
   *
   * @param sdk the longest wait of a write through the SDK, which knows all nodes
   * @param node the same through any one sound node
   * @param status until the status showed the fault, or that it was over
   */
  record Times(double sdk, double node, double status) {}

  /** What the rounds came to. */
  record Summary(Verdict verdict, Map<Fault, List<Times>> times) {}

  @Override
  public Integer call() throws IOException, InterruptedException {
    Path folder = Files.createTempDirectory("financechain-faults");
    System.out.println("Seed " + seed + "; on a failure the data stays in " + folder);
    Summary summary = run(folder, Duration.ZERO, true);
    System.out.println(summary.verdict().describe());
    String row = "%-23s %15s %15s %15s%n";
    System.out.printf(
        Locale.ROOT, row, "Seconds, median / most", "SDK's write", "a node's write", "true status");
    summary
        .times()
        .forEach(
            (fault, times) ->
                System.out.printf(
                    Locale.ROOT,
                    row,
                    fault,
                    medianAndMost(times, Times::sdk),
                    medianAndMost(times, Times::node),
                    medianAndMost(times, Times::status)));
    Processes.deleteTree(folder);
    return 0;
  }

  /**
   * Throws at the first check that fails.
   *
   * @param pause between a caller's calls
   * @param audit whether to run `verify` on each node's folder at the end
   */
  Summary run(Path folder, Duration pause, boolean audit) throws IOException, InterruptedException {
    // With so short a log, a node that was away needs a copy. But if a new file of it lost what
    // was synced, the node would refuse to start before the history could show the loss.
    try (Wires wires = new Wires();
        Nodes nodes = new Nodes(3, folder, wires, "--raft-log", ignoreSyncs ? 32_768 : 64);
        LedgerClient client =
            LedgerClient.builder(nodes.grpcAddresses()).timeout(Duration.ofMinutes(2)).build()) {
      Map<String, FaultyDisk> disks = setPrograms(nodes, folder);
      nodes.start(nodes.names);
      nodes.awaitHealthy();
      Witnesses witnesses = new Witnesses(nodes, seed, pause);
      witnesses.makesGroups = client.ledger().getApiLevel() >= 2;
      Map<Fault, List<Times>> times;
      try (witnesses) {
        times = runRounds(new Injector(nodes, wires, disks, witnesses, ignoreSyncs), client);
      }
      Verdict verdict = Verdict.of(nodes, client, witnesses);
      if (audit) {
        nodes.verify();
      }
      return new Summary(verdict, times);
    }
  }

  /** Returns the nodes' disks, if a fault needs them. */
  private Map<String, FaultyDisk> setPrograms(Nodes nodes, Path folder)
      throws IOException, InterruptedException {
    List<Object> program = jar == null ? ServerProcess.financechain() : ServerProcess.jar(jar);
    nodes.names.forEach(node -> nodes.setProgram(node, program));
    Map<String, FaultyDisk> disks = new HashMap<>();
    if (faults.stream().anyMatch(Fault::needsFaultyDisk)) {
      Path library = FaultyDisk.compile(folder);
      for (String node : nodes.names) {
        FaultyDisk disk = new FaultyDisk(library, nodes.data(node));
        disks.put(node, disk);
        nodes.setProgram(node, disk.run(program));
      }
    }
    return disks;
  }

  private Map<Fault, List<Times>> runRounds(Injector injector, LedgerClient client)
      throws IOException, InterruptedException {
    Map<Fault, List<Times>> times = new EnumMap<>(Fault.class);
    Random random = new Random(seed);
    int firstVariant = Math.floorMod(seed, VARIANTS);
    for (int round = 0; round < rounds; round++) {
      List<Fault> order = new ArrayList<>(faults);
      Collections.shuffle(order, random);
      for (Fault fault : order) {
        injector.witnesses().placeHolds = round % 2 == 1 || !fault.strandsLeader();
        List<Times> earlier = times.computeIfAbsent(fault, first -> new ArrayList<>());
        earlier.add(runFault(injector, client, fault, firstVariant + earlier.size(), random));
      }
    }
    return times;
  }

  /** Brings a fault on a healthy cluster, checks it while it lasts, and lifts it. */
  private Times runFault(
      Injector injector, LedgerClient client, Fault fault, int variant, Random random)
      throws IOException, InterruptedException {
    Nodes nodes = injector.nodes();
    Witnesses witnesses = injector.witnesses();
    Duration limit = Duration.ofSeconds(withinSeconds);
    witnesses.awaitMore(OPERATIONS_BETWEEN_STEPS + random.nextInt(OPERATIONS_BETWEEN_STEPS));
    String leader = nodes.awaitHealthy().getLedgers(0).getLeader();
    // So that the SDK is at the leader, as it would be under load.
    new Probes(client, witnesses, List.of(), System.nanoTime(), limit).finish();

    long start = System.nanoTime();
    Outage outage = injector.inject(fault, variant, leader, random);
    System.out.println(Instant.now() + " " + fault + ": " + outage.description());
    Probes probes = new Probes(client, witnesses, outage.sound(), start, limit);
    long shown;
    try (probes) {
      shown = new StatusCheck(nodes, outage, probes, limit).await(Duration.ofSeconds(holdSeconds));
      probes.finish();
    }
    witnesses.awaitMore(OPERATIONS_BETWEEN_STEPS);

    outage.repair().run();
    nodes.awaitHealthy();
    witnesses.resting = true;
    nodes.awaitOneRoot();
    witnesses.resting = false;
    return new Times(
        probes.sdkNanos.get() / 1e9, probes.nodeNanos.get() / 1e9, (shown - start) / 1e9);
  }

  private static String medianAndMost(List<Times> times, ToDoubleFunction<Times> measure) {
    List<Double> seconds = times.stream().map(measure::applyAsDouble).toList();
    return Tables.number(Quantiles.median().compute(seconds))
        + " / "
        + Tables.number(Collections.max(seconds));
  }
}
