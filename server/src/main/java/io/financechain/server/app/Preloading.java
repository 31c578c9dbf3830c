package io.financechain.server.app;

import com.google.common.base.Suppliers;
import com.google.common.util.concurrent.Uninterruptibles;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.financechain.server.api.http.Gateway;
import io.financechain.server.store.database.NativeLibrary;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Loads the code of RocksDB and of the two ports on another thread, while a start does its other
 * work. A restart after a crash is then ready sooner by about a second.
 */
final class Preloading {
  private static final Logger LOG = LoggerFactory.getLogger(Preloading.class);
  private static final Supplier<Thread> THREAD = Suppliers.memoize(Preloading::start);

  private Preloading() {}

  /** Begins, unless this process has before. */
  @CanIgnoreReturnValue
  static Thread begin() {
    return THREAD.get();
  }

  /** The ports wait for it, so that no two threads set up the same library. */
  static void await() {
    Uninterruptibles.joinUninterruptibly(begin());
  }

  private static Thread start() {
    Thread thread = new Thread(Preloading::load, "preloading");
    thread.setDaemon(true);
    thread.start();
    return thread;
  }

  private static void load() {
    try {
      NativeLibrary.load();
      GrpcPort.preload();
      Gateway.preload();
    } catch (RuntimeException e) {
      LOG.debug("Preloading failed. The start meets the cause itself, and reports it", e);
    }
  }
}
