package io.financechain.server.api.http;

import io.financechain.server.api.limits.Capacity;
import io.netty.channel.Channel;
import io.netty.channel.ChannelOption;
import io.vertx.core.http.HttpConnection;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.net.impl.ConnectionBase;
import java.util.IdentityHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * One event loop's connections. It bounds their number, and closes those that are idle or slow. A
 * trickle of bytes buys no time: a whole request must arrive, or a whole reply be read.
 */
final class Connections {
  private final Capacity capacity;
  private final AtomicInteger openOnAllLoops;
  private final IdentityHashMap<HttpConnection, Watchdog> open = new IdentityHashMap<>();

  /** Knows how long a connection's caller has been waited for. */
  static final class Watchdog {
    private final HttpConnection connection;
    private boolean closeEndsBody;
    private boolean waiting = true;
    private long sinceNanos = System.nanoTime();

    private Watchdog(HttpConnection connection) {
      this.connection = connection;
    }

    /** Says that the caller will take the end of the connection for the end of the body. */
    void endsBodyByClosing() {
      closeEndsBody = true;
    }

    /** Breaks the connection off. Where a close would make a part look whole, it is a reset. */
    void drop() {
      Channel socket = ((ConnectionBase) connection).channel();
      if (closeEndsBody && socket.isOpen()) {
        socket.config().setOption(ChannelOption.SO_LINGER, 0);
      }
      Connections.drop(connection);
    }

    void waitForCaller() {
      waiting = true;
      sinceNanos = System.nanoTime();
    }

    void waitForServer() {
      waiting = false;
    }
  }

  Connections(Capacity capacity, AtomicInteger openOnAllLoops) {
    this.capacity = capacity;
    this.openOnAllLoops = openOnAllLoops;
  }

  void opened(HttpConnection connection) {
    connection.exceptionHandler(failure -> {});
    if (openOnAllLoops.incrementAndGet() > capacity.connections()) {
      openOnAllLoops.decrementAndGet();
      drop(connection);
      return;
    }
    open.put(connection, new Watchdog(connection));
    connection.closeHandler(
        closed -> {
          open.remove(connection);
          openOnAllLoops.decrementAndGet();
        });
  }

  /**
   * Returns the watchdog of a request's connection, or null if the request is not to be answered.
   */
  @Nullable Watchdog admit(HttpServerRequest request) {
    // Otherwise a caller who sends on and on without reading would pile up replies.
    if (request.response().writeQueueFull()) {
      drop(request.connection());
      return null;
    }
    return open.get(request.connection());
  }

  void closeLate() {
    long now = System.nanoTime();
    open.values().stream()
        .filter(
            watchdog ->
                watchdog.waiting && now - watchdog.sinceNanos > capacity.patience().toNanos())
        .toList()
        .forEach(Watchdog::drop);
  }

  /** An orderly close would wait until the caller has read what is queued. */
  @SuppressWarnings("FutureReturnValueIgnored") // There is nothing to do if closing fails.
  private static void drop(HttpConnection connection) {
    ((ConnectionBase) connection).channelHandlerContext().pipeline().firstContext().close();
  }
}
