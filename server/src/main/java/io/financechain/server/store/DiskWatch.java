package io.financechain.server.store;

import com.google.common.util.concurrent.ThreadFactoryBuilder;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Notices writes that do not return. A disk that hangs gives no error, and holds the thread that
 * could tell.
 *
 * <p>It counts its own rounds and reads no clock, so a pause of the whole process is not taken for
 * the disk's.
 */
public final class DiskWatch {
  private static final Logger LOG = LoggerFactory.getLogger(DiskWatch.class);
  private static final Duration ROUND = Duration.ofMillis(200);

  /** A write that takes so many rounds is a stall, which ends as many rounds after the last. */
  static final int ROUNDS_OF_A_STALL = 20;

  /** So is the second of two in a row that take so many. */
  static final int ROUNDS_OF_A_SLOW_WRITE = ROUNDS_OF_A_STALL / 2;

  private final List<Timer> timers = new CopyOnWriteArrayList<>();
  private final ScheduledExecutorService rounds =
      Executors.newSingleThreadScheduledExecutor(
          new ThreadFactoryBuilder().setNameFormat("disk-watch").setDaemon(true).build());

  /** The log may be on the disk that hangs. */
  private final ExecutorService logging =
      Executors.newSingleThreadExecutor(
          new ThreadFactoryBuilder().setNameFormat("disk-log").setDaemon(true).build());

  DiskWatch() {}

  @SuppressWarnings("FutureReturnValueIgnored") // A round throws only once this is closed.
  public static DiskWatch start() {
    DiskWatch watch = new DiskWatch();
    watch.rounds.scheduleWithFixedDelay(
        watch::round, ROUND.toMillis(), ROUND.toMillis(), TimeUnit.MILLISECONDS);
    return watch;
  }

  /** Returns a timer for the writes to something, which is the caller's to close. */
  public Timer timer(String target) {
    Timer timer = new Timer(target);
    timers.add(timer);
    return timer;
  }

  /** Returns how long the oldest write that is under way has taken. */
  public double longestWaitSeconds() {
    return timers.stream().mapToInt(timer -> timer.waited).max().orElse(0)
        * ROUND.toMillis()
        / 1000.0;
  }

  public void close() {
    rounds.shutdown();
    logging.shutdown();
  }

  void round() {
    timers.forEach(Timer::look);
  }

  /** Times the writes to one thing, of which one at a time is under way. */
  public final class Timer implements AutoCloseable {
    private final String target;

    /** Counts beginnings and ends, so it is odd during a write. */
    private final AtomicLong steps = new AtomicLong();

    private volatile int waited;
    private volatile @Nullable String stall;

    // Only the watch's thread uses these.
    private long stepsSeen;
    private long lastSlowWrite = Long.MIN_VALUE;
    private boolean followsASlowWrite;
    private int soundRounds;

    private Timer(String target) {
      this.target = target;
    }

    public void time(Runnable write) {
      steps.incrementAndGet();
      try {
        write.run();
      } finally {
        steps.incrementAndGet();
      }
    }

    /**
     * Returns null, or in words that the disk hangs. That lasts a while after the write, so a disk
     * that crawls counts as one that hangs.
     */
    public @Nullable String stall() {
      return stall;
    }

    @Override
    public void close() {
      timers.remove(this);
    }

    private void look() {
      long now = steps.get();
      int count = now % 2 == 1 && now == stepsSeen ? waited + 1 : 0;
      waited = count;
      stepsSeen = now;
      if (count == ROUNDS_OF_A_SLOW_WRITE) {
        followsASlowWrite = now == lastSlowWrite + 2;
        lastSlowWrite = now;
      }
      if (count >= (followsASlowWrite ? ROUNDS_OF_A_SLOW_WRITE : ROUNDS_OF_A_STALL)) {
        long seconds = ROUND.multipliedBy(count).toSeconds();
        if (stall == null) {
          logging.execute(
              () ->
                  LOG.error(
                      "The disk hangs: a write to {} has taken {} s so far", target, seconds));
        }
        stall = "its disk hangs: a write to " + target + " has taken " + seconds + " s";
        soundRounds = 0;
      } else if (stall != null && ++soundRounds > ROUNDS_OF_A_STALL) {
        stall = null;
        logging.execute(() -> LOG.info("The disk takes writes to {} again", target));
      }
    }
  }
}
