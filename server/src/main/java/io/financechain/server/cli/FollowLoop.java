package io.financechain.server.cli;

import com.google.common.util.concurrent.Uninterruptibles;
import io.financechain.client.LedgerClient;
import io.financechain.client.LedgerException;
import io.financechain.client.UnavailableException;
import io.financechain.client.Verifier;
import io.financechain.format.VerificationException;
import io.financechain.server.app.ServerKey;
import io.financechain.server.audit.backup.DivergenceException;
import io.financechain.server.audit.backup.Standby;
import io.financechain.server.cli.output.AuditReports;
import io.financechain.server.cli.output.Terminal;
import io.financechain.server.store.folder.DataFolder;
import io.financechain.server.store.folder.Migration;
import io.financechain.server.store.folder.Stores;
import io.financechain.server.store.index.StoreLimits;
import io.financechain.v1.ErrorReason;
import io.financechain.v1.FollowResponse;
import io.financechain.v1.Transaction;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Iterator;
import java.util.concurrent.CountDownLatch;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Feeds a copy from a server, over as many calls as it takes. One thread runs it, and any may stop
 * it.
 */
final class FollowLoop implements Standby.Listener {
  private static final Logger LOG = LoggerFactory.getLogger(FollowLoop.class);
  private static final Duration RETRY = Duration.ofMillis(250);

  private final Path data;
  private final String ledger;
  private final Verifier verifier;
  private final CountDownLatch stopped = new CountDownLatch(1);
  private volatile @Nullable Stream<FollowResponse> call;
  private @Nullable Standby copy;

  /** What was last said of the connection. */
  private String state = "";

  FollowLoop(Path data, String ledger, Verifier verifier) {
    this.data = data;
    this.ledger = ledger;
    this.verifier = verifier;
  }

  /**
   * Returns once it is stopped. It throws {@link DivergenceException} if the server does not fit
   * the copy.
   */
  void run(LedgerClient server) throws VerificationException {
    try (DataFolder folder = DataFolder.open(data);
        Stores stores = new Stores(StoreLimits.DEFAULT)) {
      folder.requireNotOfNode("give --data a folder of its own");
      Migration.run(folder);
      try {
        if (folder.recover().contains(ledger)) {
          copy = open(folder, stores);
        }
        do {
          followOnce(server, folder, stores);
        } while (!Uninterruptibles.awaitUninterruptibly(stopped, RETRY));
      } finally {
        if (copy != null) {
          copy.close();
        }
      }
    }
  }

  void stop() {
    stopped.countDown();
    Stream<FollowResponse> current = call;
    if (current != null) {
      current.close();
    }
  }

  /** Returns when the call has broken off. */
  private void followOnce(LedgerClient server, DataFolder folder, Stores stores)
      throws VerificationException {
    try (Stream<FollowResponse> current = server.follow(copy == null ? 0 : copy.size())) {
      Iterator<FollowResponse> pages = current.iterator();
      call = current;
      while (stopped.getCount() > 0 && pages.hasNext()) {
        take(pages.next(), folder, stores);
      }
    } catch (LedgerException e) {
      // After a reset the next call shows the other ledger, with its checkpoint.
      if (!(e instanceof UnavailableException) && e.reason() != ErrorReason.LEDGER_ID_MISMATCH) {
        throw e;
      }
      if (changes(String.valueOf(e.getMessage()))) {
        LOG.warn("Waiting for the server: {}", Terminal.safe(state));
      }
    }
  }

  private void take(FollowResponse page, DataFolder folder, Stores stores)
      throws VerificationException {
    if (copy == null) {
      folder.create(ledger, Standby.beginning(page, verifier));
      copy = open(folder, stores);
    }
    copy.take(page);
    if (page.hasHeader()) {
      ServerKey.note(folder, verifier.key());
      LOG.info(
          "Following the ledger {} after transaction {}; the server has {}",
          ledger,
          copy.size(),
          page.getLatestSequence());
      state = "behind";
    }
    if (copy.size() >= page.getLatestSequence() && changes("caught up")) {
      LOG.info("Caught up at transaction {}", copy.size());
    }
  }

  private Standby open(DataFolder folder, Stores stores) throws VerificationException {
    return new Standby(folder.ledger(ledger), stores.open(folder.ledger(ledger)), verifier, this);
  }

  private boolean changes(String next) {
    boolean isNew = !next.equals(state);
    state = next;
    return isNew;
  }

  @Override
  public void warned(String warning) {
    LOG.warn("{}", Terminal.safe(AuditReports.warning(warning)));
  }

  @Override
  public void recovered(Transaction recovery) {
    LOG.warn("{}", Terminal.safe(AuditReports.recovery(recovery)));
  }
}
