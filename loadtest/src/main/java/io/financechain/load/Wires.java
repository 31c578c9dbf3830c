package io.financechain.load;

import com.google.common.util.concurrent.ThreadFactoryBuilder;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import org.jspecify.annotations.Nullable;

/** TCP proxies on loopback, one for each way between two nodes, so that a node can be cut off. */
final class Wires implements AutoCloseable {
  private final ExecutorService threads =
      Executors.newCachedThreadPool(new ThreadFactoryBuilder().setDaemon(true).build());
  private final Set<Closeable> open = ConcurrentHashMap.newKeySet();

  /** Guarded by this. */
  private @Nullable String cutOff;

  /** Returns a port at which one node reaches another's. */
  int between(String from, String to, int port) throws IOException {
    ServerSocket listener = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
    open.add(listener);
    threads.execute(
        () -> {
          try {
            while (true) {
              Socket caller = listener.accept();
              threads.execute(() -> connect(caller, port, Set.of(from, to)));
            }
          } catch (IOException closed) {
            open.remove(listener);
          }
        });
    return listener.getLocalPort();
  }

  /** Holds up all that a node sends or is sent. As in a real network, it arrives late or never. */
  synchronized void cut(String node) {
    cutOff = node;
  }

  synchronized void mend() {
    cutOff = null;
    notifyAll();
  }

  @Override
  public void close() throws IOException {
    threads.shutdownNow();
    for (Closeable socket : open) {
      socket.close();
    }
  }

  private void connect(Socket caller, int port, Set<String> ends) {
    open.add(caller);
    try (caller;
        Socket callee = new Socket(InetAddress.getLoopbackAddress(), port)) {
      threads.execute(() -> copy(callee, caller, ends));
      copy(caller, callee, ends);
    } catch (IOException | RejectedExecutionException down) {
      // The caller's connection closes, which is what it would see without a proxy.
    } finally {
      open.remove(caller);
    }
  }

  private void copy(Socket from, Socket to, Set<String> ends) {
    byte[] piece = new byte[1 << 16];
    try (from;
        to) {
      to.setTcpNoDelay(true);
      for (int count = 0; count >= 0; ) {
        to.getOutputStream().write(piece, 0, count);
        count = from.getInputStream().read(piece);
        awaitWhole(ends);
      }
    } catch (IOException e) {
      // The other direction has closed both.
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private synchronized void awaitWhole(Set<String> ends) throws InterruptedException {
    while (cutOff != null && ends.contains(cutOff)) {
      wait();
    }
  }
}
