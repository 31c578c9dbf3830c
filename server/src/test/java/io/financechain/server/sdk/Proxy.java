package io.financechain.server.sdk;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.function.IntPredicate;

/**
 * A TCP proxy on loopback. It can lose a reply: it reads it, and then cuts the connection. It can
 * also hold up all that some connections carry.
 */
final class Proxy implements AutoCloseable {
  final AtomicInteger dropped = new AtomicInteger();

  /**
   * Is asked about each piece that the server sends, but for the short ones that are no replies.
   */
  volatile BooleanSupplier drops = () -> false;

  final AtomicInteger accepted = new AtomicInteger();

  /** Is given a connection's number, counting from 0. Guarded by this. */
  private IntPredicate isSilent = number -> false;

  private final ServerSocket listener = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
  private final ExecutorService threads = Executors.newCachedThreadPool();

  Proxy(int port) throws IOException {
    threads.execute(
        () -> {
          try {
            while (true) {
              Socket client = listener.accept();
              Socket server = new Socket(InetAddress.getLoopbackAddress(), port);
              int number = accepted.getAndIncrement();
              threads.execute(() -> copy(client, server, number, () -> false));
              threads.execute(() -> copy(server, client, number, () -> drops.getAsBoolean()));
            }
          } catch (IOException closed) {
            threads.shutdown();
          }
        });
  }

  String address() {
    return "127.0.0.1:" + listener.getLocalPort();
  }

  /** Has only so many of the first connections silent, whether they have been made or not. */
  synchronized void silenceFirst(int connections) {
    isSilent = number -> number < connections;
    notifyAll();
  }

  synchronized void silenceOnly(int connection) {
    isSilent = number -> number == connection;
  }

  void silenceOpenConnections() {
    silenceFirst(accepted.get());
  }

  private synchronized void awaitVoice(int connection) throws InterruptedException {
    while (isSilent.test(connection)) {
      wait();
    }
  }

  private void copy(Socket from, Socket to, int connection, BooleanSupplier cuts) {
    byte[] piece = new byte[1 << 16];
    try (from;
        to) {
      to.setTcpNoDelay(true);
      for (int count = from.getInputStream().read(piece);
          count >= 0;
          count = from.getInputStream().read(piece)) {
        awaitVoice(connection);
        if (count > 100 && cuts.getAsBoolean()) {
          dropped.incrementAndGet();
          return;
        }
        to.getOutputStream().write(piece, 0, count);
      }
    } catch (IOException e) {
      // The other direction has closed both.
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  @Override
  public void close() throws IOException {
    listener.close();
    silenceFirst(0);
  }
}
