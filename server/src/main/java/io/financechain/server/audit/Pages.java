package io.financechain.server.audit;

import com.google.common.base.Throwables;
import com.google.common.collect.Lists;
import com.google.common.util.concurrent.ThreadFactoryBuilder;
import com.google.common.util.concurrent.Uninterruptibles;
import io.financechain.format.VerificationException;
import io.financechain.server.store.Replayer;
import io.financechain.server.store.database.StorageException;
import io.financechain.server.wire.Recorded;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.jspecify.annotations.Nullable;

/**
 * Reads and parses a journal on another thread, a page ahead of its replay. What goes wrong there
 * is thrown only once all before it has been taken, so an audit names the first fault.
 */
public final class Pages implements AutoCloseable {
  private static final int PAGE_TRANSACTIONS = 1024;
  private static final int PAGE_BYTES = 1 << 20;

  private final Source source;
  private final ExecutorService reader =
      Executors.newSingleThreadExecutor(
          new ThreadFactoryBuilder().setNameFormat("reader").setDaemon(true).build());
  private @Nullable CompletableFuture<Page> ahead;
  private Iterator<List<Recorded>> current = Collections.emptyIterator();
  private @Nullable Exception failure;
  private volatile boolean closed;

  /** A journal's transactions, in order. */
  public interface Source {
    /** Returns null at the end. */
    @Nullable Recorded next() throws IOException, VerificationException;
  }

  private record Page(List<Recorded> transactions, boolean isLast, @Nullable Exception failure) {}

  /** Nothing else may use the source until this has come to its end, or is closed. */
  Pages(Source source) {
    this.source = source;
    this.ahead = CompletableFuture.supplyAsync(this::read, reader);
  }

  /** Returns the next few transactions, or none at the end. */
  List<Recorded> next() throws IOException, VerificationException {
    while (!current.hasNext() && ahead != null) {
      Page page = StorageException.await(ahead);
      ahead = page.isLast ? null : CompletableFuture.supplyAsync(this::read, reader);
      current = Lists.partition(page.transactions, Replayer.AHEAD).iterator();
      failure = page.failure;
    }
    if (current.hasNext()) {
      return current.next();
    }
    if (failure != null) {
      Throwables.throwIfInstanceOf(failure, IOException.class);
      Throwables.throwIfInstanceOf(failure, VerificationException.class);
      Throwables.throwIfUnchecked(failure);
    }
    return List.of();
  }

  /** Waits for the transaction that is being read. */
  @Override
  public void close() {
    closed = true;
    reader.shutdown();
    Uninterruptibles.awaitTerminationUninterruptibly(reader);
  }

  private Page read() {
    List<Recorded> page = new ArrayList<>(PAGE_TRANSACTIONS);
    long bytes = 0;
    try {
      while (page.size() < PAGE_TRANSACTIONS && bytes < PAGE_BYTES && !closed) {
        Recorded next = source.next();
        if (next == null) {
          return new Page(page, true, null);
        }
        page.add(next);
        bytes += next.size();
      }
      return new Page(page, false, null);
    } catch (IOException | VerificationException | RuntimeException e) {
      return new Page(page, true, e);
    }
  }
}
