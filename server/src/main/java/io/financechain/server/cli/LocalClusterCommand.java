package io.financechain.server.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.financechain.server.app.Hangup;
import io.financechain.server.app.KeyFiles;
import io.financechain.server.cli.output.CommandException;
import io.financechain.server.cli.output.Table;
import io.financechain.server.cli.output.Terminal;
import io.financechain.server.files.Disk;
import io.financechain.server.files.FileException;
import io.financechain.server.store.folder.DataFolder;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** `financechain cluster local`. */
@Command(
    name = "local",
    description =
        "Runs three nodes on this machine until Ctrl-C, each a process that you can kill.")
final class LocalClusterCommand implements Callable<Integer> {
  private static final int NODES = 3;
  private static final String HOST = "127.0.0.1";

  @Spec CommandSpec spec;

  @Option(
      names = "--data",
      defaultValue = "./data-cluster",
      paramLabel = "DIR",
      description = "For the nodes' folders and their key. Default: ./data-cluster")
  Path data;

  @Option(
      names = "--http-port",
      defaultValue = "4000",
      paramLabel = "PORT",
      description = "The first node's; the others take the next. Default: 4000")
  int httpPort;

  @Option(
      names = "--grpc-port",
      defaultValue = "50051",
      paramLabel = "PORT",
      description = "The same for gRPC. Default: 50051")
  int grpcPort;

  @Option(
      names = "--raft-port",
      defaultValue = "7001",
      paramLabel = "PORT",
      description = "The same for Raft. Default: 7001")
  int raftPort;

  private final List<Process> nodes = new CopyOnWriteArrayList<>();

  /** Completes once any node knows of a majority. One that was removed never does. */
  private final CompletableFuture<Boolean> ready = new CompletableFuture<>();

  @Override
  public Integer call() {
    Path key = data.resolve(DataFolder.SIGNING_KEY);
    // Like a server, it goes on after SIGHUP. The nodes find renewed files by themselves.
    Hangup.handle(() -> {});
    Runtime.getRuntime().addShutdownHook(new Thread(this::stopAll));
    List<CompletableFuture<Boolean>> listening = new ArrayList<>();
    try {
      Disk.createFolders(data);
      if (!Files.exists(key)) {
        KeyFiles.create(key);
      }
      for (int i = 0; i < NODES; i++) {
        listening.add(start(i, key));
      }
    } catch (IOException e) {
      throw new FileException("cannot start the nodes", e);
    }
    if (!listening.stream().allMatch(CompletableFuture::join) || !ready.join()) {
      stopAll();
      throw new CommandException("a node did not start; its line above says why");
    }
    announce();
    IntStream.range(0, NODES)
        .mapToObj(i -> nodes.get(i).onExit().thenRun(() -> tellOfExit(i, key)))
        .toList()
        .forEach(CompletableFuture::join);
    return 0;
  }

  /** Returns whether the node comes to listen. */
  private CompletableFuture<Boolean> start(int i, Path key) throws IOException {
    List<String> command =
        new ArrayList<>(
            List.of(Path.of(System.getProperty("java.home"), "bin", "java").toString()));
    command.addAll(ManagementFactory.getRuntimeMXBean().getInputArguments());
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), Main.class.getName()));
    command.addAll(arguments(i, key));
    Process node = new ProcessBuilder(command).redirectErrorStream(true).start();
    nodes.add(node);
    CompletableFuture<Boolean> listening = new CompletableFuture<>();
    Thread log =
        new Thread(
            () -> {
              try {
                node.inputReader(UTF_8)
                    .lines()
                    .forEach(
                        line -> {
                          spec.commandLine().getErr().println(name(i) + " " + line);
                          if (line.contains("Listening: ")) {
                            listening.complete(true);
                          } else if (line.contains("Ready: ")) {
                            ready.complete(true);
                          }
                        });
              } catch (UncheckedIOException e) {
                // Stopping a process closes its output.
              } finally {
                listening.complete(false);
                ready.complete(false);
              }
            });
    log.start();
    return listening;
  }

  private List<String> arguments(int i, Path key) {
    return List.of(
        "serve",
        "--node",
        name(i),
        "--data",
        data.resolve(name(i)).toString(),
        "--signing-key",
        key.toString(),
        "--http",
        address(httpPort, i),
        "--grpc",
        address(grpcPort, i),
        "--peers",
        each(other -> name(other) + "=" + address(raftPort, other)));
  }

  private void tellOfExit(int i, Path key) {
    // Ctrl-C reaches the nodes too, but they then stop with 0.
    if (nodes.get(i).exitValue() != 0) {
      spec.commandLine()
          .getOut()
          .println(
              name(i)
                  + " has died. To bring it back: ./financechain "
                  + arguments(i, key).stream()
                      .map(Terminal::shellWord)
                      .collect(Collectors.joining(" ")));
    }
  }

  private void announce() {
    PrintWriter out = spec.commandLine().getOut();
    Table table = new Table("NODE", "HTTP", "GRPC", " PROCESS");
    for (int i = 0; i < NODES; i++) {
      table.add(
          name(i),
          "http://" + address(httpPort, i),
          address(grpcPort, i),
          Long.toString(nodes.get(i).pid()));
    }
    out.println("The cluster is ready. Any node takes any call, and it goes on if you kill one.");
    table.print(out);
    out.println("Try: ./financechain cluster status --server " + each(i -> address(grpcPort, i)));
  }

  private void stopAll() {
    nodes.forEach(Process::destroy);
    nodes.forEach(node -> node.onExit().join());
  }

  private static String each(IntFunction<String> text) {
    return IntStream.range(0, NODES).mapToObj(text).collect(Collectors.joining(","));
  }

  private static String name(int i) {
    return "n" + (i + 1);
  }

  private static String address(int firstPort, int i) {
    return HOST + ":" + (firstPort + i);
  }
}
