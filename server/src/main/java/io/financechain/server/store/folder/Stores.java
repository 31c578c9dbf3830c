package io.financechain.server.store.folder;

import com.google.common.util.concurrent.ThreadFactoryBuilder;
import io.financechain.server.store.DiskWatch;
import io.financechain.server.store.Store;
import io.financechain.server.store.index.StoreLimits;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;

/** The open stores of a server, which share the memory for what is not yet in table files. */
public final class Stores implements AutoCloseable {

  private static final long IDLE_SECONDS = 5;

  private final StoreLimits limits;
  private final DiskWatch diskWatch = DiskWatch.start();
  private final List<Store> open = new CopyOnWriteArrayList<>();
  private final ScheduledExecutorService timer =
      Executors.newSingleThreadScheduledExecutor(
          new ThreadFactoryBuilder().setNameFormat("stores").setDaemon(true).build());

  @SuppressWarnings("FutureReturnValueIgnored") // A round catches what it throws.
  public Stores(StoreLimits limits) {
    this.limits = limits;
    timer.scheduleWithFixedDelay(this::share, IDLE_SECONDS, IDLE_SECONDS, TimeUnit.SECONDS);
  }

  /** Opens a store, which is the caller's to close. */
  public synchronized Store open(LedgerFolder folder) {
    open.removeIf(Store::isClosed);
    StoreLimits share = limits.sharedBy(open.size() + 1);
    Store store = folder.open(share);
    store.timeWritesWith(diskWatch.timer("the ledger " + folder.path().getFileName()));
    open.forEach(other -> other.limitTo(share));
    open.add(store);
    return store;
  }

  public DiskWatch diskWatch() {
    return diskWatch;
  }

  @Override
  public void close() {
    diskWatch.close();
    timer.shutdown();
  }

  private void share() {
    // Alone, a ledger takes nothing from another.
    if (open.size() > 1) {
      int busy = (int) open.stream().filter(Store::isBusy).count();
      for (Store store : open) {
        try {
          store.share(busy);
        } catch (RuntimeException e) {
          store.faults().report(e);
        }
      }
    }
  }
}
