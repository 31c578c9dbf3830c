package io.financechain.load.faults;

import com.google.common.util.concurrent.ThreadFactoryBuilder;
import io.financechain.load.servers.Nodes;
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
import java.util.function.Predicate;

/**
 * TCP proxies on loopback, one for each way between two nodes. What they hold up arrives late or
 * never, as in a real network, and so does the news that a connection has closed.
 */
final class Wires implements Nodes.Network, AutoCloseable {
  /**
   * One direction of one connection.
   *
   * @param caller the node that made the connection
   * @param openedAt by System.nanoTime
   */
  record Flow(String sender, String receiver, String caller, long openedAt) {
    boolean touches(String node) {
      return sender.equals(node) || receiver.equals(node);
    }
  }

  /** What a node loses when its links work one way. */
  enum OneWay {
    BYTES_OUT,
    BYTES_IN,
    CONNECTIONS_OUT,
    CONNECTIONS_IN;

    boolean stops(Flow flow, String node) {
      return switch (this) {
        case BYTES_OUT -> flow.sender().equals(node);
        case BYTES_IN -> flow.receiver().equals(node);
        case CONNECTIONS_OUT -> flow.caller().equals(node);
        case CONNECTIONS_IN -> flow.touches(node) && !flow.caller().equals(node);
      };
    }
  }

  private final ExecutorService threads =
      Executors.newCachedThreadPool(new ThreadFactoryBuilder().setDaemon(true).build());
  private final Set<Closeable> open = ConcurrentHashMap.newKeySet();

  /** Guarded by this. */
  private Predicate<Flow> held = flow -> false;

  @Override
  public int between(String from, String to, int port) throws IOException {
    ServerSocket listener = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
    open.add(listener);
    threads.execute(
        () -> {
          try {
            while (true) {
              Socket caller = listener.accept();
              threads.execute(() -> connect(caller, port, from, to));
            }
          } catch (IOException closed) {
            open.remove(listener);
          }
        });
    return listener.getLocalPort();
  }

  /** Holds up these flows, and no others. */
  synchronized void hold(Predicate<Flow> flows) {
    held = flows;
    notifyAll();
  }

  /** Holds up these flows on the connections that are open, while new ones work. */
  void silence(Predicate<Flow> flows) {
    long now = System.nanoTime();
    hold(flows.and(flow -> flow.openedAt() - now < 0));
  }

  void mend() {
    hold(flow -> false);
  }

  @Override
  public void close() throws IOException {
    threads.shutdownNow();
    for (Closeable socket : open) {
      socket.close();
    }
  }

  private void connect(Socket caller, int port, String from, String to) {
    long now = System.nanoTime();
    open.add(caller);
    try (caller;
        Socket callee = new Socket(InetAddress.getLoopbackAddress(), port)) {
      threads.execute(() -> copy(callee, caller, new Flow(to, from, from, now)));
      copy(caller, callee, new Flow(from, to, from, now));
    } catch (IOException | RejectedExecutionException down) {
      // The caller's connection closes, which is what it would see without a proxy.
    } finally {
      open.remove(caller);
    }
  }

  private void copy(Socket from, Socket to, Flow flow) {
    byte[] piece = new byte[1 << 16];
    try (from;
        to) {
      to.setTcpNoDelay(true);
      for (int count = 0; count >= 0; ) {
        to.getOutputStream().write(piece, 0, count);
        count = read(from, piece);
        awaitFree(flow);
      }
    } catch (IOException e) {
      // The other direction has closed both.
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  /** A reset counts as the end. */
  private static int read(Socket from, byte[] piece) {
    try {
      return from.getInputStream().read(piece);
    } catch (IOException reset) {
      return -1;
    }
  }

  private synchronized void awaitFree(Flow flow) throws InterruptedException {
    while (held.test(flow)) {
      wait();
    }
  }
}
