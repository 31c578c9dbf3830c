package io.financechain.server.witness;

import io.financechain.format.Witness;
import java.time.Duration;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What one witness is known to have of one ledger, and when to ask it next. */
final class Link {
  private static final Logger LOG = LoggerFactory.getLogger(Link.class);
  private static final int MOST_DOUBLINGS = 3;

  final Witness witness;

  private final String ledger;
  private final long pauseNanos;

  /** The size that it says it has cosigned last. */
  private long size;

  private volatile long cosignedSize;
  private boolean isAsked;
  private boolean hadConflict;
  private int failures;
  private long dueNanos = System.nanoTime();
  private String problem = "";

  Link(Witness witness, String ledger, Duration pause) {
    this.witness = witness;
    this.ledger = ledger;
    this.pauseNanos = pause.toNanos();
  }

  long size() {
    return size;
  }

  /** Returns the largest size that it has cosigned for this server. Any thread may ask. */
  long cosignedSize() {
    return cosignedSize;
  }

  /** Returns whether a round should wait for it: it is being asked, or is about to be. */
  boolean isHopeful() {
    return isAsked || failures == 0;
  }

  /** Returns whether it is to be asked now, and if so counts it as asked. */
  boolean tryAsk() {
    if (isAsked || System.nanoTime() - dueNanos < 0) {
      return false;
    }
    isAsked = true;
    return true;
  }

  /** Hears that the call was not made. */
  void notAsked() {
    isAsked = false;
    dueNanos = System.nanoTime() + pauseNanos;
  }

  void cosigned(long newSize) {
    if (!problem.isEmpty()) {
      LOG.info("Witness {} now cosigns the ledger {}", witness.name(), ledger);
    }
    size = newSize;
    cosignedSize = newSize;
    isAsked = false;
    hadConflict = false;
    failures = 0;
    problem = "";
  }

  /** Hears which size it has. It is asked again at once, unless it has said so before. */
  void conflict(long theirs) {
    size = theirs;
    isAsked = false;
    if (hadConflict) {
      failed("it names another size each time; is a second server sending it this ledger?");
    } else {
      hadConflict = true;
    }
  }

  void failed(String why) {
    if (!why.equals(problem)) {
      LOG.warn("Witness {} does not cosign the ledger {}: {}", witness.name(), ledger, why);
    }
    problem = why;
    isAsked = false;
    hadConflict = false;
    dueNanos = System.nanoTime() + (pauseNanos << Math.min(failures++, MOST_DOUBLINGS));
  }
}
