package io.financechain.server.store.index;

import io.financechain.server.ledger.Hold;
import io.financechain.server.ledger.Totals;
import io.financechain.server.ledger.Transaction;
import io.financechain.server.ledger.chain.Applied;
import io.financechain.server.ledger.chain.Buffer;
import io.financechain.server.ledger.chain.Conservation;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.LongConsumer;

/** All that some consecutive transactions add to the derived tables. It can be used again. */
public final class Derived {
  final RowChanges rows = new RowChanges();

  /** For each transaction, two bytes of length and then what the hash of its leaf is over. */
  final Buffer leaves = new Buffer(256);

  final Terms terms = new Terms();
  final List<DatedTable.Milestone> milestones = new ArrayList<>();
  final Buffer fingerprints = new Buffer(64);
  final Map<String, Totals> totals = new HashMap<>();
  private final Consumer<Totals> addToTotals = this::addToTotals;

  /** When the first of the holds that they place, change or end is due. */
  long earliestExpiryMicros = Hold.NEVER;

  /** A transaction with no block counts as one. */
  long blocks;

  /**
   * Takes a transaction that has just been applied.
   *
   * @param fingerprint that of its idempotency key, if it has one
   * @throws IllegalStateException if it loses or invents money
   */
  public void add(Transaction transaction, Applied applied, long fingerprint) {
    Conservation.check(transaction.change(), applied, addToTotals);
    HeadTable.add(transaction, applied, rows);
    AnchorTable.add(transaction, applied, rows);
    SequelTable.add(transaction, rows);
    DatedTable.add(transaction, applied, rows, milestones);
    terms.add(transaction, rows);
    if (transaction.change().account() != null) {
      AccountTermTable.add(transaction.change().account(), applied.settingsBefore(), rows);
    }
    if (transaction.change().hold() != null) {
      earliestExpiryMicros = Math.min(earliestExpiryMicros, HoldTable.add(transaction, rows));
    }
    if (transaction.change().settings() != null) {
      LedgerSettingsTable.add(transaction.change().settings(), rows);
    }
    if (transaction.write().hasKey()) {
      KeyTable.add(fingerprint, transaction.sequence(), rows);
      fingerprints.putLong(fingerprint);
    }
    Frontier.addLeaf(applied, leaves);
    blocks += Math.max(1, applied.blockCount());
  }

  /** Passes the fingerprint of each idempotency key. */
  public void forEachFingerprint(LongConsumer sink) {
    for (int at = 0; at < fingerprints.size(); at += Long.BYTES) {
      sink.accept(Buffer.longAt(fingerprints.array(), at));
    }
  }

  public void clear() {
    rows.out.clear();
    leaves.clear();
    terms.clear();
    milestones.clear();
    fingerprints.clear();
    totals.clear();
    earliestExpiryMicros = Hold.NEVER;
    blocks = 0;
  }

  private void addToTotals(Totals change) {
    totals.merge(change.asset(), change, Totals::plus);
  }
}
