package io.financechain.server.cli;

import io.financechain.server.app.LogOptions;
import io.financechain.server.app.Server;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import picocli.CommandLine;

/**
 * A server in another program's process, on free loopback ports. The JUnit extension loads it apart
 * from that program's classes, so it takes and gives only the JDK's types.
 */
public final class Embedded implements AutoCloseable {
  private final Server server;

  /** Takes flags of `serve`, and logs only warnings. */
  public Embedded(Path data, InstantSource clock, List<String> flags) {
    CommandLine.ParseResult parsed =
        Main.commandLine(Map.of(), "serve")
            .parseArgs(
                Stream.concat(
                        Stream.of("serve", "--http=127.0.0.1:0", "--grpc=127.0.0.1:0"),
                        flags.stream())
                    .toArray(String[]::new));
    LogOptions.onlyWarnings();
    this.server =
        ((ServeCommand) parsed.subcommand().commandSpec().userObject()).start(data, clock);
  }

  public String grpcAddress() {
    return server.grpcAddress().toString();
  }

  public String httpAddress() {
    return server.httpAddress().toString();
  }

  /** Empties every ledger. */
  public void reset() {
    server.resetAll();
  }

  @Override
  public void close() {
    server.close();
  }
}
