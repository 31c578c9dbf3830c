package io.financechain.load.faults;

import static java.util.Objects.requireNonNull;

import io.financechain.load.faults.Outage.Sign;
import io.financechain.load.servers.Nodes;
import io.financechain.load.servers.Processes;
import io.financechain.load.servers.ServerProcess;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;

/**
 * Brings faults about.
 *
 * @param ignoreSyncs whether the disks stop syncing a little before a power cut
 */
record Injector(
    Nodes nodes,
    Wires wires,
    Map<String, FaultyDisk> disks,
    Witnesses witnesses,
    boolean ignoreSyncs) {
  private static final int LONGEST_LAST_SYNC_MILLIS = 400;

  /**
   * Starts a fault.
   *
   * @param variant chooses among the forms that it has; successive numbers go through them all
   */
  Outage inject(Fault fault, int variant, String leader, Random random)
      throws IOException, InterruptedException {
    String follower = others(leader).get(random.nextInt(others(leader).size()));
    return switch (fault) {
      case KILL_LEADER -> {
        nodes.process(leader).kill();
        yield down(leader, leader, () -> nodes.start(List.of(leader)));
      }
      case PAUSE_LEADER -> {
        nodes.process(leader).signal("STOP");
        yield down(leader, leader, () -> wake(leader));
      }
      case CUT_OFF_LEADER -> {
        wires.hold(flow -> flow.touches(leader));
        yield down(leader, leader, wires::mend);
      }
      case EMPTY_A_FOLLOWER -> {
        nodes.process(follower).kill();
        Processes.deleteTree(nodes.data(follower));
        yield down(follower, follower, () -> nodes.start(List.of(follower)));
      }
      case KILL_ALL -> {
        kill(nodes.names);
        yield restartAll("all");
      }
      case HANG_LEADER_DISK -> hang(leader, variant);
      case HANG_FOLLOWER_DISK -> hang(follower, variant);
      case SILENCE_ALL -> {
        wires.silence(flow -> true);
        yield new Outage("all", nodes.names, new Sign.Recovered(), wires::mend);
      }
      case SILENCE_FOLLOWER -> {
        wires.silence(flow -> flow.touches(follower));
        yield new Outage(follower, nodes.names, new Sign.Recovered(), wires::mend);
      }
      case ONE_WAY_LEADER -> oneWay(leader, variant);
      case ONE_WAY_FOLLOWER -> oneWay(follower, variant);
      case POWER_CUT_ALL -> restartAll(cutPower(nodes.names, variant, random));
      case POWER_CUT_ONE -> {
        String node = variant % 2 == 0 ? leader : follower;
        yield down(
            cutPower(List.of(node), variant, random), node, () -> nodes.start(List.of(node)));
      }
    };
  }

  private Outage down(String description, String node, Outage.Repair repair) {
    return new Outage(description, others(node), new Sign.Down(), repair);
  }

  private Outage restartAll(String description) throws IOException, InterruptedException {
    nodes.start(nodes.names);
    return new Outage(description, nodes.names, new Sign.Recovered(), () -> {});
  }

  /** It wakes to reads while it still believes that it leads, and lacks the latest probe. */
  private void wake(String leader) throws IOException, InterruptedException {
    witnesses.ambush(leader, Probes.ACCOUNT);
    nodes.process(leader).signal("CONT");
  }

  private Outage hang(String node, int variant) throws IOException {
    FaultyDisk.Part part = choose(FaultyDisk.Part.values(), variant);
    disk(node).hang(part);
    return new Outage(
        node + ", " + part, others(node), new Sign.HungDisk(node), disk(node)::release);
  }

  private Outage oneWay(String node, int variant) {
    Wires.OneWay lost = choose(Wires.OneWay.values(), variant);
    wires.hold(flow -> lost.stops(flow, node));
    return new Outage(node + " loses " + lost, others(node), new Sign.Impaired(), wires::mend);
  }

  /** Returns what it did. */
  private String cutPower(List<String> struck, int variant, Random random)
      throws IOException, InterruptedException {
    UnsyncedWrites.Loss loss = choose(UnsyncedWrites.Loss.values(), variant);
    if (ignoreSyncs) {
      // Any other loss would show as damage, and the nodes would refuse to start.
      loss = UnsyncedWrites.Loss.DROPPED;
      for (String node : struck) {
        disk(node).ignoreSyncs();
      }
      witnesses.deposit(struck.get(0), Probes.ACCOUNT, "1", Duration.ofMinutes(1));
    } else {
      // A sync is so short that a cut would seldom fall within one.
      FaultyDisk.Part part = choose(FaultyDisk.Part.values(), random.nextInt(Integer.MAX_VALUE));
      for (String node : struck) {
        disk(node).hang(part);
      }
      Thread.sleep(random.nextInt(LONGEST_LAST_SYNC_MILLIS));
    }
    kill(struck);
    List<String> files = new ArrayList<>();
    for (String node : struck) {
      for (String file : disk(node).cutPower(loss, new Random(random.nextLong()))) {
        files.add(node + "/" + file);
      }
    }
    return loss + " in " + String.join(" ", files);
  }

  private void kill(List<String> struck) throws IOException, InterruptedException {
    List<ServerProcess> processes = struck.stream().map(nodes::process).toList();
    ServerProcess.signal("KILL", processes);
    processes.forEach(ServerProcess::kill);
  }

  private FaultyDisk disk(String node) {
    return requireNonNull(disks.get(node));
  }

  private List<String> others(String node) {
    return nodes.names.stream().filter(name -> !name.equals(node)).toList();
  }

  private static <T> T choose(T[] forms, int variant) {
    return forms[variant % forms.length];
  }
}
