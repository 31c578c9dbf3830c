package io.financechain.server.cluster;

import com.google.common.util.concurrent.Uninterruptibles;
import io.financechain.server.store.DiskWatch;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Syncs a few bytes each second in each of some folders, which may be on different disks. So even
 * an idle node knows when one hangs.
 */
final class DiskProbe implements Runnable, AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(DiskProbe.class);
  private static final Duration PAUSE = Duration.ofSeconds(1);

  private final List<Path> folders;
  private final DiskWatch.Timer timer;
  private final CountDownLatch closed = new CountDownLatch(1);

  private volatile @Nullable String failure;

  DiskProbe(List<Path> folders, DiskWatch disk) {
    this.folders = folders;
    this.timer = disk.timer("the data folder");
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
    try {
      for (Path folder : folders) {
        if (Files.isDirectory(folder)) {
          sync(folder.resolve(".probe"));
        }
      }
      failure = null;
    } catch (IOException e) {
      if (failure == null) {
        LOG.error("The disk fails: cannot write to the data folder: {}", e.toString());
      }
      failure = "its disk fails: " + e;
    }
  }

  private static void sync(Path file) throws IOException {
    try (FileChannel probe =
        FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
      probe.write(ByteBuffer.allocate(Long.BYTES));
      probe.force(false);
    }
  }
}
