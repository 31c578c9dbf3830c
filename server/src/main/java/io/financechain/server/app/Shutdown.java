package io.financechain.server.app;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;

/** What undoes each step of a server's start. The last step is undone first. */
final class Shutdown {
  /** How long a port waits for its calls in flight. */
  static final Duration GRACE = Duration.ofSeconds(10);

  private final Deque<Runnable> stops = new ArrayDeque<>();

  void push(Runnable stop) {
    stops.push(stop);
  }

  void run() {
    while (!stops.isEmpty()) {
      stops.pop().run();
    }
  }
}
