package io.financechain.server.app;

import com.google.common.base.Joiner;
import com.google.common.hash.Hashing;
import com.google.common.util.concurrent.ThreadFactoryBuilder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps what was read from TLS files up to date. It compares their content, since a renewal may
 * swap a link or keep the time. Files that cannot be used leave the last good value in force.
 */
final class TlsRenewals implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(TlsRenewals.class);
  private static final long POLL_MILLIS = 500;

  private final List<Renewed<?>> followed = new CopyOnWriteArrayList<>();
  private final ScheduledExecutorService poller =
      Executors.newSingleThreadScheduledExecutor(
          new ThreadFactoryBuilder().setNameFormat("renewals").setDaemon(true).build());

  /** Reads a value from files now, which may throw, and again whenever they change. */
  <T> Renewed<T> follow(Supplier<T> reader, Path... files) {
    // A pipe can be read only once.
    List<Path> all = List.of(files);
    boolean renewable = all.stream().allMatch(Files::isRegularFile);
    Renewed<T> value = new Renewed<>(reader, renewable ? all : List.of());
    if (renewable) {
      followed.add(value);
    }
    return value;
  }

  /** Begins to look for changes, once all who use the values listen for them. */
  @SuppressWarnings("FutureReturnValueIgnored") // A poll catches what it throws.
  void start() {
    if (!followed.isEmpty()) {
      poller.scheduleWithFixedDelay(
          () -> followed.forEach(Renewed::poll), POLL_MILLIS, POLL_MILLIS, TimeUnit.MILLISECONDS);
    }
  }

  /** Reads all again at once, changed or not. */
  void renewAll() {
    followed.forEach(Renewed::renew);
  }

  @Override
  public void close() {
    followed.clear();
    poller.shutdown();
  }

  /** The last good value of some files. */
  static final class Renewed<T> implements Supplier<T> {
    private final Supplier<T> reader;
    private final List<Path> files;
    private final List<Runnable> listeners = new CopyOnWriteArrayList<>();
    private volatile T value;

    // The files' hashes when they were last read, and at the last poll. Guarded by this.
    private List<String> read;
    private List<String> polled;

    private Renewed(Supplier<T> reader, List<Path> files) {
      this.reader = reader;
      this.files = files;
      this.read = hashes(files);
      this.polled = read;
      this.value = reader.get();
    }

    @Override
    public T get() {
      return value;
    }

    void onRenewal(Runnable listener) {
      listeners.add(listener);
    }

    /** It waits for a poll without a change, as a pair is written one file after the other. */
    private synchronized void poll() {
      List<String> now = hashes(files);
      if (now.equals(polled) && !now.equals(read)) {
        renew();
      }
      polled = now;
    }

    private synchronized void renew() {
      read = hashes(files);
      String names = Joiner.on(" and ").join(files);
      try {
        value = reader.get();
        listeners.forEach(Runnable::run);
        LOG.info("Renewed from {}", names);
      } catch (RuntimeException e) {
        LOG.error("What was read earlier from {} stays in use: {}", names, e.getMessage());
      }
    }

    private static List<String> hashes(List<Path> files) {
      List<String> hashes = new ArrayList<>();
      for (Path file : files) {
        try {
          hashes.add(Hashing.sha256().hashBytes(Files.readAllBytes(file)).toString());
        } catch (IOException e) {
          // The reader will name the cause.
          hashes.add("");
        }
      }
      return hashes;
    }
  }
}
