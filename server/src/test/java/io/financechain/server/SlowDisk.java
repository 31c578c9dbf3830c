package io.financechain.server;

import com.google.common.util.concurrent.Uninterruptibles;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.extension.AfterTestExecutionCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Holds up a server's syncs until it is freed, or the test ends. */
public final class SlowDisk implements AfterTestExecutionCallback {
  /** Gets a permit as each sync begins. */
  public final Semaphore syncing = new Semaphore(0);

  private final CountDownLatch freed = new CountDownLatch(1);

  public void stall(TestServer server) {
    server.commit =
        (store, group) -> {
          syncing.release();
          Uninterruptibles.awaitUninterruptibly(freed);
          store.commit(group);
        };
  }

  public void free() {
    freed.countDown();
  }

  @Override
  public void afterTestExecution(ExtensionContext test) {
    free();
  }
}
