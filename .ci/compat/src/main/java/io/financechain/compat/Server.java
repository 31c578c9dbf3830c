package io.financechain.compat;

import static com.google.common.base.Preconditions.checkState;

import com.google.common.collect.ObjectArrays;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A server on free loopback ports, with its data in `data` of a folder. */
final class Server implements AutoCloseable {
  private static final Pattern READY = Pattern.compile("HTTP on (\\S+), gRPC on ([^\\s,]+)[,\\n]");

  final Path folder;
  final String http;
  final String grpc;
  final GrpcClient grpcClient;
  private final JsonClient jsonClient;
  private final Process process;

  /** Returns once it listens. */
  Server(Build build, Path folder, Object... flags) throws IOException, InterruptedException {
    this.folder = Files.createDirectories(folder);
    Path log = Files.createTempFile(folder, "server", ".log");
    Object[] serve = {"serve", "--data=data", "--http=127.0.0.1:0", "--grpc=127.0.0.1:0"};
    process =
        build
            .command(folder, ObjectArrays.concat(serve, flags, Object.class))
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    Matcher ready = READY.matcher("");
    while (!ready.reset(Files.readString(log)).find()) {
      checkState(process.isAlive(), "%s did not start: %s", build, Files.readString(log));
      Thread.sleep(20);
    }
    http = ready.group(1);
    grpc = ready.group(2);
    grpcClient = new GrpcClient(grpc);
    jsonClient = new JsonClient(http);
  }

  /** Starts one that asks for the token of each {@link Caller}. */
  static Server withTokens(Build build, Path folder, Object... flags)
      throws IOException, InterruptedException {
    Caller.saveTokens(Files.createDirectories(folder), Caller.tokenFile());
    Object[] access = {"--auth", Caller.TOKEN_FILE, "--allow-reset"};
    return new Server(build, folder, ObjectArrays.concat(access, flags, Object.class));
  }

  Answer send(Call call) throws IOException, InterruptedException {
    if (call instanceof Call.Rpc rpc) {
      long last = rpc.name().equals("Watch") ? latestSequence(rpc.text("ledger")) : 0;
      return switch (rpc.transport()) {
        case GRPC -> grpcClient.send(rpc, last);
        case JSON -> jsonClient.send(rpc, last);
      };
    }
    return jsonClient.send((Call.Http) call);
  }

  /** Returns a field of GetLedger's reply, or nothing if there is no such ledger. */
  String aboutLedger(String ledger, String field) throws IOException, InterruptedException {
    return send(Call.Rpc.of(Transport.GRPC, Caller.ROOT, "GetLedger", "{}").in(ledger)).text(field);
  }

  long latestSequence(String ledger) throws IOException, InterruptedException {
    return Long.parseLong("0" + aboutLedger(ledger, "sequence"));
  }

  /** Returns the flags with which a command calls a ledger of this server. */
  Object[] flags(String ledger) {
    return new Object[] {
      "--server=" + grpc, "--token=" + Caller.ROOT.token(), "--ledger=" + ledger
    };
  }

  /** Runs a client command of either version, in this server's folder. It must succeed. */
  void command(Build build, String ledger, Object... arguments)
      throws IOException, InterruptedException {
    build.run(folder, ObjectArrays.concat(arguments, flags(ledger), Object.class));
  }

  /** Sends SIGKILL, and waits for the end. */
  void kill() {
    process.destroyForcibly().onExit().join();
  }

  @Override
  public void close() {
    kill();
    grpcClient.close();
  }
}
