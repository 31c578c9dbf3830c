package io.financechain.compat;

import static com.google.common.base.Preconditions.checkState;
import static java.util.concurrent.TimeUnit.MINUTES;

import com.google.common.collect.ImmutableList;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Predicate;

/** The calls that both versions are sent, in parts that each need a server of their own kind. */
final class Mix {
  static final long SEED = Long.getLong("seed", 1);

  /** The ledgers that {@link #fill} writes to, but for `json`, which holds the same as `grpc`. */
  static final ImmutableList<String> LEDGERS = ImmutableList.of("default", "eu", "grpc");

  private static final int MAX_LEDGERS = 100;

  private Mix() {}

  /** Sends every call to an empty server with tokens, and then so many random ones. */
  static void fill(Server server, Transcript transcript, int steps)
      throws IOException, InterruptedException {
    Script script = new Script(server, transcript, Transport.GRPC, "grpc");
    script.send("ROOT CreateLedger {name: eu, default_asset: EUR}");
    script.send("ROOT CreateLedger {name: grpc}");
    script.run("calls.txt");
    script = new Script(server, transcript, Transport.JSON, "json");
    script.send("ROOT CreateLedger {name: json}");
    script.run("calls.txt");
    script.run("http.txt");
    new RandomMix(server, transcript, "default", SEED).run(steps * 3 / 4);
    new RandomMix(server, transcript, "eu", SEED).run(steps / 4);
  }

  /** Breaks and edits a running server's token file, and then puts it back. */
  static void editTokens(Server server, Transcript transcript)
      throws IOException, InterruptedException {
    String tokens = Caller.tokenFile();
    for (String edited :
        ImmutableList.of(
            tokens.replace("[\"shop:\"]", "[]"), tokens.replace("[\"eu\"]", "[]"), tokens)) {
      // A broken file in between shows when each edit has been read.
      Caller.saveTokens(server.folder, "{");
      await(server, "GetLedger", answer -> !answer.succeeded());
      send(server, transcript, "ROOT GetLedger {}");
      Caller.saveTokens(server.folder, edited);
      await(server, "GetLedger", Answer::succeeded);
      send(server, transcript, "SHOP GetBalance {account_id: alice}");
      send(server, transcript, "EUROPE GetBalance {account_id: alice}");
    }
  }

  /** Calls a server that asks for no tokens, and fills it with ledgers. */
  static void withoutTokens(Build build, Path folder, Transcript transcript)
      throws IOException, InterruptedException {
    try (Server server = new Server(build, folder)) {
      Script script = new Script(server, transcript, Transport.GRPC, "default");
      script.run("http.txt");
      for (int i = 1; i < MAX_LEDGERS; i++) {
        script.send("NOBODY CreateLedger {name: l" + i + "}");
      }
      send(server, transcript, "NOBODY CreateLedger {name: more}");
    }
  }

  /** Calls the one node of a cluster, whose writes go through Raft. */
  static void onNode(Build build, Path folder, Transcript transcript)
      throws IOException, InterruptedException {
    Path key = folder.resolveSibling("node.pem");
    Files.writeString(key, Owners.KEYS.get(0).toPem());
    try (Server server =
        Server.withTokens(
            build,
            folder,
            "--node=n1",
            "--peers=n1=127.0.0.1:" + freePort(),
            "--signing-key",
            key)) {
      await(server, "GetCluster", answer -> answer.text("healthy").equals("true"));
      for (Transport transport : Transport.values()) {
        new Script(server, transcript, transport, "default").run("node.txt");
      }
      new RandomMix(server, transcript, "default", SEED).run(200);
      Books.read(server, transcript, "default");
    }
  }

  private static void send(Server server, Transcript transcript, String line)
      throws IOException, InterruptedException {
    for (Transport transport : Transport.values()) {
      new Script(server, transcript, transport, "default").send(line);
    }
  }

  private static void await(Server server, String method, Predicate<Answer> isReady)
      throws IOException, InterruptedException {
    long end = System.nanoTime() + MINUTES.toNanos(1);
    Call call = Call.Rpc.of(Transport.GRPC, Caller.ROOT, method, "{}");
    for (Answer answer = server.send(call); !isReady.test(answer); answer = server.send(call)) {
      checkState(System.nanoTime() < end, "%s still gives %s", method, answer);
      Thread.sleep(20);
    }
  }

  private static int freePort() throws IOException {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    }
  }
}
