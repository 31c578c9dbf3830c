package io.financechain.server.cli;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Joiner;
import com.google.common.net.HostAndPort;
import com.google.protobuf.Message;
import io.financechain.client.ClientBuilder;
import io.financechain.client.LedgerClient;
import io.financechain.client.LedgerException;
import io.financechain.client.NotAllowedException;
import io.financechain.client.Receipt;
import io.financechain.client.UnavailableException;
import io.financechain.server.app.AddressConverter;
import io.financechain.server.app.PemFiles;
import io.financechain.server.cli.output.CommandException;
import io.financechain.server.cli.output.FieldLines;
import io.financechain.server.cli.output.ReceiptLines;
import io.financechain.server.cli.output.StandardOutput;
import io.financechain.server.cli.output.Table;
import io.financechain.server.cli.output.Terminal;
import io.financechain.v1.ErrorReason;
import io.grpc.TlsChannelCredentials;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The flags of every command that calls a server. */
final class ClientOptions {
  @Spec(Spec.Target.MIXEE)
  CommandSpec spec;

  @Option(
      names = "--server",
      defaultValue = "127.0.0.1:50051",
      split = ",",
      converter = AddressConverter.class,
      paramLabel = "HOST:PORT",
      description = "The server's gRPC address, or several nodes'. Default: 127.0.0.1:50051")
  List<HostAndPort> servers;

  @Option(
      names = "--token",
      paramLabel = "TOKEN",
      description = "A token or a JWT. FINANCECHAIN_TOKEN keeps it out of the list of processes.")
  @Nullable String token;

  @Option(
      names = "--ledger",
      defaultValue = "",
      paramLabel = "NAME",
      description = "The ledger. Default: default")
  String ledger;

  @Option(names = "--json", description = "Print JSON instead of text.")
  boolean json;

  @Option(
      names = "--timeout",
      defaultValue = "30",
      converter = Converters.Seconds.class,
      paramLabel = "SECONDS",
      description = "For each call, with its retries. Default: 30")
  Duration timeout;

  @Option(names = "--tls", description = "Use TLS, and trust the system's certificate authorities.")
  boolean tls;

  @Option(
      names = "--tls-ca",
      paramLabel = "FILE",
      description = "Use TLS, and trust only this certificate.")
  @Nullable Path tlsCa;

  @Option(
      names = "--client-cert",
      paramLabel = "FILE",
      description = "Use TLS, and show this certificate.")
  @Nullable Path clientCert;

  @Option(names = "--client-key", paramLabel = "FILE", description = "Its private key.")
  @Nullable Path clientKey;

  /** Prints one answer, field by field. */
  void show(Function<LedgerClient, Message> read) {
    print(call(read));
  }

  void print(Message answer) {
    if (json) {
      out().println(Terminal.json(answer));
    } else {
      FieldLines.print(answer, out());
    }
  }

  void print(Receipt receipt) {
    if (json) {
      print(receipt.proto());
    } else {
      ReceiptLines.print(receipt.proto(), out());
    }
  }

  /** Prints a list as a table, or as a JSON object a line. */
  <T extends Message> void list(
      Function<LedgerClient, Stream<T>> read, Table table, Function<T, List<Object>> cells) {
    call(
        ledger -> {
          read.apply(ledger)
              .forEach(
                  row -> {
                    if (json) {
                      out().println(Terminal.json(row));
                      StandardOutput.check(out());
                    } else {
                      table.add(
                          cells.apply(row).stream().map(Object::toString).toArray(String[]::new));
                      table.printIfLong(out());
                    }
                  });
          return true;
        });
    if (!json) {
      table.print(out());
    }
  }

  PrintWriter out() {
    return spec.commandLine().getOut();
  }

  /** Runs calls that fail at once if there is no server. */
  <T> T call(Function<LedgerClient, T> calls) {
    return call(builder().waitForServer(false), calls);
  }

  /** Returns the result of one of the client's calls, or throws what its blocking twin would. */
  static <T> T await(CompletableFuture<T> call) {
    try {
      return call.join();
    } catch (CompletionException e) {
      throw e.getCause() instanceof LedgerException failure ? failure : e;
    }
  }

  /** Runs long work, which outlasts a restart of the server but not a reset. */
  <T> T callPatiently(Function<LedgerClient, T> calls) {
    return call(builder().expectedLedgerId(call(LedgerClient::ledger).getLedgerId()), calls);
  }

  /** Returns a client that refuses to go on after a reset. */
  LedgerClient pinnedTo(String ledgerId) {
    return connect(builder().waitForServer(false).expectedLedgerId(ledgerId));
  }

  /** Returns a client whose caller sees to outages. */
  LedgerClient connect() {
    return connect(builder().waitForServer(false));
  }

  /** Returns a failure with the flag that would mend it, if one would. */
  RuntimeException explained(LedgerException failure) {
    return token == null && failure.reason() == ErrorReason.UNAUTHENTICATED
        ? new CommandException(
            "this server needs a token; give it as --token or FINANCECHAIN_TOKEN", failure)
        : failure;
  }

  private static LedgerClient connect(ClientBuilder builder) {
    try {
      return builder.build();
    } catch (IllegalArgumentException e) {
      throw new CommandException("--server: " + e.getMessage(), e);
    }
  }

  private <T> T call(ClientBuilder builder, Function<LedgerClient, T> calls) {
    try (LedgerClient client = connect(builder)) {
      return calls.apply(client);
    } catch (NotAllowedException e) {
      throw explained(e);
    } catch (UnavailableException e) {
      boolean silent = e.reason() == ErrorReason.ERROR_REASON_UNSPECIFIED;
      throw new CommandException(
          e.getMessage()
              + (silent
                  ? "; is a server running, is that its gRPC port, and does it use TLS?"
                  : ""),
          e);
    }
  }

  private ClientBuilder builder() {
    ClientBuilder builder =
        LedgerClient.builder(Joiner.on(',').join(servers))
            .ledger(ledger)
            .timeout(timeout)
            .transport(ClientThread::channelBuilder);
    if (token != null) {
      builder.token(token);
    }
    if ((clientCert == null) != (clientKey == null)) {
      throw new CommandException("a client certificate needs both --client-cert and --client-key");
    }
    if (tls || tlsCa != null || clientCert != null) {
      TlsChannelCredentials.Builder credentials = TlsChannelCredentials.newBuilder();
      if (tlsCa != null) {
        credentials.trustManager(PemFiles.trust(tlsCa).getTrustManagers());
      }
      if (clientCert != null) {
        credentials.keyManager(
            PemFiles.identity(clientCert, requireNonNull(clientKey)).getKeyManagers());
      }
      builder.credentials(credentials.build());
    }
    return builder;
  }
}
