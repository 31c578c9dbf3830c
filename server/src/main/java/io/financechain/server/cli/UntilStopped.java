package io.financechain.server.cli;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Throwables;
import com.google.common.util.concurrent.Uninterruptibles;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;

/** Runs work that lasts until SIGTERM, Ctrl-C or an interrupt. */
final class UntilStopped {
  private UntilStopped() {}

  /** The work has a thread of its own, since an interrupt would close a file that it is writing. */
  static void run(String name, Runnable task, Runnable askToStop) {
    FutureTask<Void> work = new FutureTask<>(task, null);
    Thread thread = new Thread(work, name);
    Runnable stop =
        () -> {
          askToStop.run();
          Uninterruptibles.joinUninterruptibly(thread);
        };
    Runtime.getRuntime()
        .addShutdownHook(
            new Thread(
                () -> {
                  if (!work.isDone()) {
                    stop.run();
                    // A stop that was asked for is a success, but the JVM would report the signal.
                    Runtime.getRuntime().halt(0);
                  }
                },
                "shutdown"));
    thread.start();
    try {
      work.get();
    } catch (InterruptedException e) {
      stop.run();
      Thread.currentThread().interrupt();
    } catch (ExecutionException e) {
      Throwables.throwIfUnchecked(requireNonNull(e.getCause()));
      throw new IllegalStateException(e);
    }
  }
}
