package io.financechain.server.sdk;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;

/** A TCP proxy on loopback that can lose a reply: it reads it, and then cuts the connection. */
final class Proxy implements AutoCloseable {
  final AtomicInteger dropped = new AtomicInteger();

  /**
   * Is asked about each piece that the server sends, but for the short ones that are no replies.
   */
  volatile BooleanSupplier drops = () -> false;

  private final ServerSocket listener = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
  private final ExecutorService threads = Executors.newCachedThreadPool();

  Proxy(int port) throws IOException {
    threads.execute(
        () -> {
          try {
            while (true) {
              Socket client = listener.accept();
              Socket server = new Socket(InetAddress.getLoopbackAddress(), port);
              threads.execute(() -> copy(client, server, () -> false));
              threads.execute(() -> copy(server, client, () -> drops.getAsBoolean()));
            }
          } catch (IOException closed) {
            threads.shutdown();
          }
        });
  }

  String address() {
    return "127.0.0.1:" + listener.getLocalPort();
  }

  private void copy(Socket from, Socket to, BooleanSupplier cuts) {
    byte[] piece = new byte[1 << 16];
    try (from;
        to) {
      to.setTcpNoDelay(true);
      for (int count = from.getInputStream().read(piece);
          count >= 0;
          count = from.getInputStream().read(piece)) {
        if (count > 100 && cuts.getAsBoolean()) {
          dropped.incrementAndGet();
          return;
        }
        to.getOutputStream().write(piece, 0, count);
      }
    } catch (IOException e) {
      // The other direction has closed both.
    }
  }

  @Override
  public void close() throws IOException {
    listener.close();
  }
}
