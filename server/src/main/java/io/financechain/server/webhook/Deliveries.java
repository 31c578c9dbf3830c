package io.financechain.server.webhook;

import com.google.common.util.concurrent.Uninterruptibles;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.financechain.client.LedgerClient;
import io.financechain.client.LedgerException;
import io.financechain.client.ProtoValue;
import io.financechain.client.UnavailableException;
import io.financechain.format.VerificationException;
import io.financechain.server.files.FileException;
import io.financechain.server.json.Json;
import io.financechain.v1.ErrorReason;
import io.financechain.v1.Ledger;
import io.financechain.v1.Transaction;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.time.Instant;
import java.util.Iterator;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Sends transactions one at a time, in order, each until it gets a 2xx. One thread runs it, and any
 * may stop it.
 *
 * <p>The cursor never passes a transaction that is still owed. The history is compared with it
 * whenever a watch begins or resumes.
 */
public final class Deliveries {
  private static final Logger LOG = LoggerFactory.getLogger(Deliveries.class);
  private static final long FIRST_PAUSE_MILLIS = 250;
  private static final long LONGEST_PAUSE_MILLIS = 60_000;
  private static final long SAVE_NANOS = TimeUnit.SECONDS.toNanos(1);
  private static final long REPORT_NANOS = TimeUnit.SECONDS.toNanos(10);

  private final Receiver receiver;
  private final Path cursorFile;
  private final long after;
  private final Predicate<Transaction> isWanted;
  private final CountDownLatch stopped = new CountDownLatch(1);
  private volatile @Nullable Stream<?> watch;
  private volatile @Nullable CompletableFuture<String> attempt;
  private @Nullable Cursor cursor;
  private long savedNanos = System.nanoTime();
  private long reportedNanos = System.nanoTime();

  /** It starts after the cursor, or after the given sequence while there is none. */
  public Deliveries(
      Receiver receiver, Path cursorFile, long after, Predicate<Transaction> isWanted) {
    this.receiver = receiver;
    this.cursorFile = cursorFile;
    this.after = after;
    this.isWanted = isWanted;
  }

  /**
   * Returns once it is stopped, or throws if the ledger does not have the history that was
   * delivered.
   */
  public void run(LedgerClient ledger) throws VerificationException {
    // Two senders with one cursor would deliver out of order.
    Path lockFile = cursorFile.resolveSibling(cursorFile.getFileName() + ".lock");
    try (FileChannel lock =
        FileChannel.open(lockFile, StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
      if (!tryLock(lock)) {
        throw new IOException("another webhook is using it");
      }
      cursor = Cursor.read(cursorFile);
      String outage = "";
      while (!isStopped()) {
        try {
          deliverAll(ledger);
        } catch (UnavailableException e) {
          if (!outage.equals(e.getMessage())) {
            outage = String.valueOf(e.getMessage());
            LOG.warn("Waiting for the server: {}", outage);
          }
          pause(FIRST_PAUSE_MILLIS);
        }
      }
    } catch (IOException e) {
      throw new FileException("cannot use the cursor " + cursorFile, e);
    }
  }

  public void stop() {
    stopped.countDown();
    CompletableFuture<String> underWay = attempt;
    if (underWay != null) {
      underWay.complete("the sender is stopping");
    }
    Stream<?> current = watch;
    if (current != null) {
      current.close();
    }
  }

  private static boolean tryLock(FileChannel file) throws IOException {
    try {
      return file.tryLock() != null;
    } catch (OverlappingFileLockException inThisProcess) {
      return false;
    }
  }

  private void deliverAll(LedgerClient ledger) throws VerificationException {
    Ledger now = ledger.ledger();
    Cursor start = cursor != null ? cursor : first(ledger, now);
    if (!start.ledgerId().equals(now.getLedgerId())) {
      throw new VerificationException(
          "the cursor is of ledger %s, and the server has %s: it was reset, or is another server"
              .formatted(start.ledgerId(), now.getLedgerId()));
    }
    if (start.sequence() > now.getSequence()) {
      throw new VerificationException(
          "the ledger was rolled back: the cursor is at " + start.sequence() + butOnly(now));
    }
    cursor = start;
    requireSameHistory(ledger, start);
    LOG.info(
        "Delivering after transaction {}; the lag is {} transactions",
        start.sequence(),
        now.getSequence() - start.sequence());
    try (Stream<Transaction> all = ledger.watch(start.sequence()).map(ProtoValue::proto)) {
      Iterator<Transaction> transactions = all.iterator();
      watch = all;
      for (boolean isFirst = true; !isStopped() && transactions.hasNext(); isFirst = false) {
        if (isFirst) {
          // The watch may have waited through a rollback. From its first transaction on, it notices
          // one itself.
          requireSameHistory(ledger, start);
        }
        Transaction next = transactions.next();
        take(ledger, next, Cursor.at(start.ledgerId(), next));
      }
    }
  }

  private Cursor first(LedgerClient ledger, Ledger now) throws VerificationException {
    if (after > now.getSequence()) {
      throw new VerificationException("--after is " + after + butOnly(now));
    }
    try {
      if (after > 0) {
        return Cursor.at(now.getLedgerId(), ledger.transaction(after).proto());
      }
    } catch (LedgerException e) {
      // A limited token need not see that one.
      if (e.reason() != ErrorReason.TRANSACTION_NOT_FOUND
          && e.reason() != ErrorReason.PERMISSION_DENIED) {
        throw e;
      }
    }
    return new Cursor(now.getLedgerId(), after, "");
  }

  private static String butOnly(Ledger now) {
    return ", and the server has only " + now.getSequence() + " transactions";
  }

  private static void requireSameHistory(LedgerClient ledger, Cursor known)
      throws VerificationException {
    if (!known.digest().isEmpty()
        && !known.equals(
            Cursor.at(known.ledgerId(), ledger.transaction(known.sequence()).proto()))) {
      throw new VerificationException(
          "the ledger was rolled back: its transaction "
              + known.sequence()
              + " is not the one that the cursor has");
    }
  }

  private void take(LedgerClient ledger, Transaction transaction, Cursor next) {
    boolean isOwed = isWanted.test(transaction);
    if (isOwed && !deliver(ledger, transaction, next.id())) {
      return;
    }
    cursor = next;
    if (isOwed || System.nanoTime() - savedNanos > SAVE_NANOS) {
      next.write(cursorFile);
      savedNanos = System.nanoTime();
    }
    if (System.nanoTime() - reportedNanos > REPORT_NANOS) {
      reportedNanos = System.nanoTime();
      LOG.info(
          "Delivered up to transaction {}; {}",
          next.sequence(),
          lag(ledger, transaction, next.sequence()));
    }
  }

  /** Returns false if it was stopped first. */
  private boolean deliver(LedgerClient ledger, Transaction transaction, String id) {
    String body = Json.print(transaction);
    for (long pause = FIRST_PAUSE_MILLIS;
        !isStopped();
        pause = Math.min(2 * pause, LONGEST_PAUSE_MILLIS)) {
      CompletableFuture<String> underWay = receiver.post(id, body);
      attempt = underWay;
      String problem = isStopped() ? "the sender is stopping" : underWay.join();
      if (problem.isEmpty()) {
        return true;
      }
      LOG.warn(
          "The receiver has not taken transaction {}: {}; {}",
          transaction.getSequence(),
          problem,
          lag(ledger, transaction, transaction.getSequence() - 1));
      pause(pause + ThreadLocalRandom.current().nextLong(pause / 4));
    }
    return false;
  }

  /** The server is not needed to deliver what has been read, so this waits for it only briefly. */
  private static String lag(LedgerClient ledger, Transaction current, long delivered) {
    long seconds = Math.max(0, Instant.now().getEpochSecond() - current.getTime().getSeconds());
    String transactions =
        ledger
            .ledgerAsync()
            .thenApply(now -> (now.getSequence() - delivered) + " transactions and ")
            .completeOnTimeout("", 1, TimeUnit.SECONDS)
            .exceptionally(unknown -> "")
            .join();
    return "the lag is " + transactions + seconds + " s";
  }

  private boolean isStopped() {
    return stopped.getCount() == 0;
  }

  /** Returns whether it was stopped meanwhile. */
  @CanIgnoreReturnValue
  private boolean pause(long millis) {
    return Uninterruptibles.awaitUninterruptibly(stopped, Duration.ofMillis(millis));
  }
}
