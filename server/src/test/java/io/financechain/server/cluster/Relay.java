package io.financechain.server.cluster;

import com.google.common.net.HostAndPort;
import io.financechain.server.TestCluster;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;

/** Carries one node's connections to another, and can swallow their bytes without closing them. */
final class Relay implements AutoCloseable {
  private final ServerSocket listener =
      new ServerSocket(TestCluster.freePort(), 50, InetAddress.getLoopbackAddress());
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final List<Connection> connections = new CopyOnWriteArrayList<>();

  /** Whether new connections are silent from the start. */
  volatile boolean blocked;

  private static final class Connection {
    final Socket from;
    final Socket to = new Socket();
    volatile boolean silent;

    Connection(Socket from) {
      this.from = from;
    }
  }

  Relay(String target) throws IOException {
    threads.execute(
        () -> {
          while (!listener.isClosed()) {
            carryNext(HostAndPort.fromString(target).getPort());
          }
        });
  }

  String address() {
    return "127.0.0.1:" + listener.getLocalPort();
  }

  /** Silences the connections that exist, for good. */
  void silence() {
    connections.forEach(connection -> connection.silent = true);
  }

  @Override
  public void close() throws IOException {
    listener.close();
    connections.forEach(Relay::end);
    threads.shutdown();
  }

  private void carryNext(int port) {
    Connection connection = null;
    try {
      connection = new Connection(listener.accept());
      connections.add(connection);
      if (blocked) {
        connection.silent = true;
      }
      connection.to.connect(new InetSocketAddress(InetAddress.getLoopbackAddress(), port));
      Connection made = connection;
      threads.execute(() -> copy(made, made.from, made.to));
      threads.execute(() -> copy(made, made.to, made.from));
    } catch (IOException | RejectedExecutionException e) {
      if (connection != null) {
        end(connection);
      }
    }
  }

  private static void copy(Connection connection, Socket from, Socket to) {
    byte[] piece = new byte[1 << 16];
    try {
      to.setTcpNoDelay(true);
      for (int count = 0; count >= 0; count = from.getInputStream().read(piece)) {
        if (!connection.silent) {
          to.getOutputStream().write(piece, 0, count);
        }
      }
    } catch (IOException e) {
      // An end has gone.
    }
    if (!connection.silent) {
      end(connection);
    }
  }

  private static void end(Connection connection) {
    try {
      connection.from.close();
      connection.to.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
