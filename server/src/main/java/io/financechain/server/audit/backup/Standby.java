package io.financechain.server.audit.backup;

import com.google.common.collect.Lists;
import io.financechain.client.Verifier;
import io.financechain.format.TreeHead;
import io.financechain.format.VerificationException;
import io.financechain.server.audit.Audit;
import io.financechain.server.audit.Replay;
import io.financechain.server.ledger.ApiLevels;
import io.financechain.server.ledger.Kind;
import io.financechain.server.query.MerkleFold;
import io.financechain.server.refusal.Refusal;
import io.financechain.server.store.Replayer;
import io.financechain.server.store.Store;
import io.financechain.server.store.View;
import io.financechain.server.store.folder.LedgerFolder;
import io.financechain.server.store.folder.NewLedger;
import io.financechain.server.wire.Recorded;
import io.financechain.v1.FollowResponse;
import io.financechain.v1.RefusedKey;
import io.financechain.v1.Transaction;
import java.util.List;
import java.util.concurrent.TimeUnit;

/**
 * An audited copy of a ledger, fed with the messages of Follow. It is for one thread, and of no
 * more use once it has thrown.
 *
 * <ul>
 *   <li>It stores a transaction only once the server has signed a root over it, and the rules have
 *       passed it.
 *   <li>It stores refusals and transactions in the server's order, in commits that end outside
 *       atomic groups. So after a kill at any moment it is a ledger that can be served.
 * </ul>
 */
public final class Standby implements AutoCloseable {
  /** While it is catching up, it stores what it has at least this often. */
  private static final long STORE_NANOS = TimeUnit.MILLISECONDS.toNanos(250);

  private final LedgerFolder folder;
  private final Verifier verifier;
  private final Listener listener;
  private final Store store;
  private final Replay replay;
  private final MerkleFold tree;
  private long storedAtNanos = System.nanoTime();

  /** Hears what an auditor should know. */
  public interface Listener {
    void warned(String warning);

    void recovered(Transaction recovery);
  }

  /** The store becomes its own. It must be empty, or have been filled by this class alone. */
  public Standby(LedgerFolder folder, Store store, Verifier verifier, Listener listener)
      throws VerificationException {
    if (store.sequence() > 0 && folder.keptCheckpoint() == null) {
      store.close();
      throw new VerificationException(
          "the ledger in %s was restored or served, and may lack refusals that would not be sent again; give --data an empty folder"
              .formatted(folder.path()));
    }
    this.folder = folder;
    this.store = store;
    this.verifier = verifier;
    this.listener = listener;
    this.replay = new Replay(store);
    this.tree = MerkleFold.after(replay.flush());
  }

  /** Returns the empty ledger that a copy starts from, by the first message of a call. */
  public static NewLedger beginning(FollowResponse first, Verifier verifier)
      throws VerificationException {
    if (!verifier
        .verifyCheckpoint(first.getCheckpoint())
        .ledgerId()
        .equals(first.getHeader().getLedgerId())) {
      throw new VerificationException("the header and the checkpoint are of different ledgers");
    }
    return NewLedger.forCopy(Audit.checked(first.getHeader()), ApiLevels.FIRST);
  }

  /** Returns the sequence after which a call should go on. */
  public long size() {
    return replay.size();
  }

  /** Takes the next message, or throws with the evidence against the server. */
  public void take(FollowResponse page) throws VerificationException {
    TreeHead signed = verifier.verifyCheckpoint(page.getCheckpoint());
    if (page.getApiLevel() > ApiLevels.LATEST) {
      throw new VerificationException(
          "the ledger has API level "
              + page.getApiLevel()
              + "; follow it with a newer FinanceChain");
    }
    if (page.hasHeader()) {
      requireSameHistory(page, signed);
    }
    try {
      requireSigned(page, signed);
      apply(page);
    } catch (VerificationException e) {
      throw withEvidence("the server's journal fails the audit: " + e.getMessage(), page);
    }
    // The checkpoint of the empty ledger marks the folder as a copy.
    boolean isDue =
        size() == 0
            || size() >= page.getLatestSequence()
            || System.nanoTime() - storedAtNanos > STORE_NANOS;
    if (isDue && !replay.isInsideGroup()) {
      View stored = replay.flush();
      folder.keepCheckpoint(page.getCheckpoint());
      storedAtNanos = System.nanoTime();
      replay.warnings().take(stored).forEach(listener::warned);
    }
  }

  @Override
  public void close() {
    replay.close();
    store.close();
  }

  private void requireSameHistory(FollowResponse first, TreeHead signed)
      throws VerificationException {
    String ledgerId = store.header().getLedgerId();
    if (!signed.ledgerId().equals(ledgerId)) {
      throw withEvidence(
          "the server has ledger %s, and this is a copy of %s: it was reset, or is another server"
              .formatted(Refusal.quote(signed.ledgerId()), ledgerId),
          first);
    }
    if (!first.getHeader().equals(store.header())) {
      throw withEvidence("the server has changed the ledger's header", first);
    }
    if (signed.size() < size()) {
      throw withEvidence(
          "the ledger was rolled back: the server has %s transactions, and the copy had got %s"
              .formatted(signed.size(), size()),
          first);
    }
    if (signed.size() == size() && !signed.rootHash().equals(tree.root())) {
      throw withEvidence(
          "the history has forked: the server's transactions 1 to %s are not those of the copy"
              .formatted(size()),
          first);
    }
  }

  private void requireSigned(FollowResponse page, TreeHead signed) throws VerificationException {
    try {
      page.getTransactionsList().forEach(tree::add);
    } catch (IllegalArgumentException e) {
      throw new VerificationException(
          "transaction " + (tree.size() + 1) + " is malformed: " + e.getMessage());
    }
    if (!signed.equals(new TreeHead(store.header().getLedgerId(), tree.size(), tree.root()))) {
      throw new VerificationException(
          "the transactions up to " + tree.size() + " are not those that its checkpoint signs");
    }
  }

  private void apply(FollowResponse page) throws VerificationException {
    if (page.getApiLevel() > store.apiLevel()) {
      replay.raiseLevel(page.getApiLevel());
    }
    List<Transaction> transactions = page.getTransactionsList();
    long before = size();
    int taken = 0;
    for (RefusedKey refused : page.getRefusedKeysList()) {
      long place = refused.getAfterSequence() - before;
      if (place < taken || place > transactions.size()) {
        throw new VerificationException(
            "the refusals after transaction " + before + " are out of order");
      }
      audit(transactions.subList(taken, (int) place));
      taken = (int) place;
      replay.remember(RefusedKeys.record(refused));
    }
    audit(transactions.subList(taken, transactions.size()));
  }

  private void audit(List<Transaction> transactions) throws VerificationException {
    for (List<Transaction> few : Lists.partition(transactions, Replayer.AHEAD)) {
      replay.add(
          few.stream().map(Recorded::of).toList(),
          (recorded, kind) -> {
            if (kind == Kind.RECOVER_OWNER_KEY) {
              listener.recovered(recorded.message());
            }
          });
    }
  }

  /** Both notes are the server's own signed word, so anyone with its key can check them. */
  private DivergenceException withEvidence(String cause, FollowResponse page) {
    return new DivergenceException(cause, folder.keptCheckpoint(), page);
  }
}
