package io.financechain.server.cli;

import com.google.common.net.HostAndPort;
import io.financechain.client.LedgerClient;
import io.financechain.format.VerifierKey;
import io.financechain.server.app.AccessOptions;
import io.financechain.server.app.AddressConverter;
import io.financechain.server.app.ClusterOptions;
import io.financechain.server.app.Demo;
import io.financechain.server.app.Hangup;
import io.financechain.server.app.KeyFiles;
import io.financechain.server.app.LogOptions;
import io.financechain.server.app.ProofOptions;
import io.financechain.server.app.Server;
import io.financechain.server.files.FileException;
import io.financechain.server.files.ScratchFolder;
import io.financechain.server.ledger.Asset;
import io.financechain.server.store.folder.DataFolder;
import io.financechain.server.witness.DemoWitness;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.InstantSource;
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
@Command(
    name = "serve",
    description =
        "Runs the server until it gets SIGTERM or Ctrl-C. SIGHUP has it read its TLS files again.")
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
      converter = AddressConverter.class,
      paramLabel = "HOST:PORT",
      description = "Where to serve HTTP; port 0 takes a free one. Default: 127.0.0.1:4000")
  HostAndPort http;

  @Option(
      names = "--grpc",
      defaultValue = "127.0.0.1:50051",
      converter = AddressConverter.class,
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
      names = "--strict",
      description =
          "Make new ledgers strict: an account must be opened before it is paid. Those that exist stay as they are.")
  boolean strict;

  @Option(
      names = "--signing-key",
      paramLabel = "FILE",
      description = "The key that signs checkpoints. Default: one made in the data folder.")
  @Nullable Path signingKey;

  @Option(
      names = "--demo",
      description =
          "Serve a throwaway ledger with a small marketplace in it, to look at in the console.")
  boolean demo;

  @Mixin AccessOptions access;
  @Mixin ProofOptions proofs;
  @Mixin ClusterOptions cluster;
  @Mixin LogOptions logging;
  @Spec CommandSpec spec;

  @Override
  public Integer call() throws InterruptedException {
    String conflict = conflict();
    if (conflict != null) {
      throw new ParameterException(spec.commandLine(), conflict);
    }
    logging.apply();
    Logger log = LoggerFactory.getLogger(ServeCommand.class);
    Path folder = demo ? ScratchFolder.make(null) : data;
    Server server = demo ? startDemo(folder) : start(folder, InstantSource.system());
    Runtime.getRuntime()
        .addShutdownHook(
            new Thread(
                () -> {
                  server.close();
                  if (demo) {
                    ScratchFolder.delete(folder);
                  }
                  log.info("Stopped");
                  // A stop that was asked for is a success, but the JVM would report the signal.
                  Runtime.getRuntime().halt(0);
                },
                "shutdown"));
    Hangup.handle(
        () -> {
          log.info("SIGHUP: reading the TLS files again, if there are any");
          server.renewCertificates();
        });
    String url = (access.tlsCert == null ? "http://" : "https://") + server.httpAddress();
    log.info(
        "{}: HTTP on {}, gRPC on {}, data in {}",
        cluster.node == null ? "Ready" : "Listening",
        url,
        server.grpcAddress(),
        folder);
    log.info("The console is at {}/console", url);
    new CountDownLatch(1).await();
    return 0;
  }

  private @Nullable String conflict() {
    boolean keeps =
        spec.commandLine().getParseResult().hasMatchedOption("--data") || cluster.node != null;
    if (demo
        && (keeps
            || strict
            || defaultAsset != null
            || access.asksForTokens()
            || access.tlsCert != null)) {
      return "--demo is a throwaway ledger that is open to all, and takes no --data, --node, --default-asset, --strict, tokens or TLS";
    }
    return access.conflict() != null ? access.conflict() : cluster.conflict(signingKey);
  }

  Server start(Path folder, InstantSource clock) {
    return Server.start(
        new Server.Config(
            folder, http, grpc, defaultAsset, strict, signingKey, access, cluster, proofs),
        Server.Tuning.usual(clock));
  }

  private Server startDemo(Path folder) {
    Demo marketplace = new Demo();
    try {
      if (proofs.witnessPolicy == null) {
        startDemoWitness(folder);
      }
      Server server = start(folder, marketplace);
      try (LedgerClient ledger = LedgerClient.connect(server.grpcAddress().toString())) {
        marketplace.fill(ledger);
      }
      return server;
    } catch (RuntimeException e) {
      ScratchFolder.delete(folder);
      throw e;
    }
  }

  /** It lasts as long as the process. */
  private void startDemoWitness(Path folder) {
    if (signingKey == null) {
      signingKey = folder.resolve(DataFolder.SIGNING_KEY);
      KeyFiles.create(signingKey);
    }
    try {
      String policy =
          new DemoWitness(VerifierKey.of(KeyFiles.read(signingKey)).toString()).policy();
      proofs.witnessPolicy = Files.writeString(folder.resolve("policy.txt"), policy);
      LoggerFactory.getLogger(ServeCommand.class)
          .info("The demo has a witness of its own: {}", policy.lines().findFirst().orElseThrow());
    } catch (IOException e) {
      throw new FileException("cannot start the demo's witness", e);
    }
  }
}
