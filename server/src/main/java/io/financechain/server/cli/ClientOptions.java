package io.financechain.server.cli;

import com.google.common.net.HostAndPort;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.util.function.Function;
import picocli.CommandLine.Option;

/** The flags of every command that calls a server. */
final class ClientOptions {
  @Option(
      names = "--server",
      defaultValue = "127.0.0.1:50051",
      converter = Converters.Address.class,
      paramLabel = "HOST:PORT",
      description = "The server's gRPC address. Default: 127.0.0.1:50051")
  HostAndPort server;

  @Option(
      names = "--ledger",
      defaultValue = "",
      paramLabel = "NAME",
      description = "The ledger. Default: default")
  String ledger;

  @Option(names = "--json", description = "Print JSON instead of text.")
  boolean json;

  /** Runs calls on a connection, and turns their failure into one line. */
  <T> T call(Function<ManagedChannel, T> calls) {
    ManagedChannel channel =
        Grpc.newChannelBuilderForAddress(
                server.getHost(), server.getPort(), InsecureChannelCredentials.create())
            .build();
    try {
      return calls.apply(channel);
    } catch (StatusRuntimeException e) {
      Status status = e.getStatus();
      throw new CommandException(
          status.getCode() == Status.Code.UNAVAILABLE && status.getCause() != null
              ? "cannot reach a server at " + server + "; is it running, and is that its gRPC port?"
              : String.valueOf(status.getDescription()),
          e);
    } finally {
      channel.shutdownNow();
    }
  }
}
