package io.financechain.server.cluster;

import com.google.common.util.concurrent.Uninterruptibles;
import io.financechain.server.store.DiskWatch;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Syncs a few bytes each second, so that even an idle node knows when its disk hangs. */
final class DiskProbe implements Runnable, AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(DiskProbe.class);
  private static final Duration PAUSE = Duration.ofSeconds(1);

  private final Path file;
  private final DiskWatch.Timer timer;
  private final CountDownLatch closed = new CountDownLatch(1);

  private volatile @Nullable String failure;

  DiskProbe(Path clusterFolder, DiskWatch disk) {
    this.file = clusterFolder.resolve("probe");
    this.timer = disk.timer(file.toString());
  }

  /** Returns in words that the disk hangs or fails, or null. */
  @Nullable String problem() {
    String stall = timer.stall();
    return stall != null ? stall : failure;
  }

  /** Runs until it is closed. */
  @Override
  public void run() {
    while (!Uninterruptibles.awaitUninterruptibly(closed, PAUSE)) {
      timer.time(this::write);
    }
  }

  @Override
  public void close() {
    closed.countDown();
    timer.close();
  }

  private void write() {
    try (FileChannel probe =
        FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
      probe.write(ByteBuffer.allocate(Long.BYTES));
      probe.force(false);
      failure = null;
    } catch (IOException e) {
      if (failure == null) {
        LOG.error("The disk fails: cannot write {}: {}", file, e.toString());
      }
      failure = "its disk fails: " + e;
    }
  }
}
