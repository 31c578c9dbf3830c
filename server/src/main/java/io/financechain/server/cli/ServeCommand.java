package io.financechain.server.cli;

import com.google.common.net.HostAndPort;
import io.financechain.v1.Asset;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** `financechain serve`. */
@Command(name = "serve", description = "Runs the server until it gets SIGTERM or Ctrl-C.")
final class ServeCommand implements Callable<Integer> {
  @Option(
      names = "--data",
      defaultValue = "./data",
      paramLabel = "DIR",
      description = "The data folder, made if missing. Default: ./data")
  Path data;

  @Option(
      names = "--http",
      defaultValue = "127.0.0.1:4000",
      converter = Converters.Address.class,
      paramLabel = "HOST:PORT",
      description = "Where to serve HTTP; port 0 takes a free one. Default: 127.0.0.1:4000")
  HostAndPort http;

  @Option(
      names = "--grpc",
      defaultValue = "127.0.0.1:50051",
      converter = Converters.Address.class,
      paramLabel = "HOST:PORT",
      description = "Where to serve gRPC; port 0 takes a free one. Default: 127.0.0.1:50051")
  HostAndPort grpc;

  @Option(
      names = "--default-asset",
      converter = Converters.DefaultAsset.class,
      paramLabel = "CODE",
      description = "Fixed when the ledger is made: an ISO 4217 code, or CODE:SCALE. Default: USD")
  @Nullable Asset defaultAsset;

  @Option(
      names = "--signing-key",
      paramLabel = "FILE",
      description = "The key that signs checkpoints. Default: one made in the data folder.")
  @Nullable Path signingKey;

  @Mixin AccessOptions access;
  @Mixin ClusterOptions cluster;
  @Mixin Logging logging;
  @Spec CommandSpec spec;

  @Override
  public Integer call() throws InterruptedException {
    String conflict = access.conflict() != null ? access.conflict() : cluster.conflict(signingKey);
    if (conflict != null) {
      throw new ParameterException(spec.commandLine(), conflict);
    }
    logging.apply();
    Logger log = LoggerFactory.getLogger(ServeCommand.class);
    Server server =
        Server.start(
            new Server.Config(data, http, grpc, defaultAsset, signingKey, access, cluster),
            Server.Workings.usual());
    Runtime.getRuntime()
        .addShutdownHook(
            new Thread(
                () -> {
                  server.close();
                  log.info("Stopped");
                  // A stop that was asked for is a success, but the JVM would report the signal.
                  Runtime.getRuntime().halt(0);
                },
                "shutdown"));
    log.info(
        "{}: HTTP on {}://{}, gRPC on {}, data in {}",
        cluster.node == null ? "Ready" : "Listening",
        access.tlsCert == null ? "http" : "https",
        server.httpAddress(),
        server.grpcAddress(),
        data);
    new CountDownLatch(1).await();
    return 0;
  }
}
