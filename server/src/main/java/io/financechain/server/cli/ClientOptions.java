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
    ManagedChannel channel = connect();
    try {
      return calls.apply(channel);
    } catch (StatusRuntimeException e) {
      Status status = e.getStatus();
      // Only a status that the transport made has a cause.
      throw new CommandException(
          status.getCause() != null
              ? "cannot reach a server at " + server + "; is it running, and is that its gRPC port?"
              : String.valueOf(status.getDescription()),
          e);
    } finally {
      channel.shutdownNow();
    }
  }

  private ManagedChannel connect() {
    try {
      return Grpc.newChannelBuilderForAddress(
              server.getHost(), server.getPort(), InsecureChannelCredentials.create())
          .build();
    } catch (IllegalArgumentException e) {
      throw new CommandException(
          "gRPC does not take " + server + " as an address; give the host's IP address", e);
    }
  }
}
