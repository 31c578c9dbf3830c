package io.financechain.server.engine;

import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Ends a chain of futures. */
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
}
