package io.financechain.server.engine;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs steps of futures so that no exception is lost. */
public final class Futures {
  private static final Logger LOG = LoggerFactory.getLogger(Futures.class);

  private Futures() {}

  /** Runs an action when a future completes. If the action throws, that is logged, not lost. */
  @SuppressWarnings("FutureReturnValueIgnored")
  public static <T> void then(
      CompletableFuture<T> future, BiConsumer<T, @Nullable Throwable> action) {
    future.whenComplete(
        (result, failure) -> {
          try {
            action.accept(result, failure);
          } catch (RuntimeException | Error e) {
            LOG.error("A callback failed", e);
          }
        });
  }

  /** Runs a step of a call, unless the call has ended. A step that throws ends it. */
  static void step(Executor executor, CompletableFuture<?> call, Runnable step) {
    if (call.isDone()) {
      return;
    }
    executor.execute(
        () -> {
          try {
            step.run();
          } catch (RuntimeException | Error e) {
            call.completeExceptionally(e);
          }
        });
  }
}
