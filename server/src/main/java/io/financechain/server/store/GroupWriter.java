package io.financechain.server.store;

import com.google.protobuf.ByteString;
import io.financechain.format.Canonical;
import io.financechain.server.ledger.Key;
import io.financechain.server.ledger.KeyUse;
import io.financechain.server.ledger.Transaction;
import io.financechain.server.ledger.chain.Applied;
import io.financechain.server.ledger.chain.Chains;
import io.financechain.server.ledger.chain.Heads;
import io.financechain.v1.Header;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Applies transactions, and gathers them into the next group. The leader, a follower, a start and
 * an audit each have one. It is for one thread at a time, and is of no more use once it has thrown.
 */
public final class GroupWriter {
  private final Chains chains;
  private List<Entries> entries = new ArrayList<>();
  private Map<Key, KeyUse> refusals = new HashMap<>();
  private int apiLevel;

  public GroupWriter(Header header) {
    this.chains = new Chains(Canonical.headerHash(header));
  }

  /**
   * Applies the journal's next transaction.
   *
   * @param fingerprint that of its idempotency key, if it has one
   */
  public Applied add(Transaction transaction, long fingerprint, Heads heads) {
    Applied applied = chains.apply(transaction, heads);
    if (entries.isEmpty() || last().isFull()) {
      entries.add(Entries.empty());
    }
    last().add(transaction, applied, fingerprint);
    return applied;
  }

  public void refuse(Key key, KeyUse use) {
    refusals.put(key, use);
  }

  public void raiseLevel(int level) {
    apiLevel = level;
  }

  /** Returns what has gathered, and begins the next group. */
  public Group take() {
    Group group = new Group(entries, refusals, apiLevel);
    apiLevel = 0;
    entries = new ArrayList<>();
    refusals = new HashMap<>();
    return group;
  }

  /** Returns whether one more transaction would begin a second {@link Entries}. */
  boolean isFull() {
    return entries.size() > 1 || (entries.size() == 1 && last().isFull());
  }

  /** Returns what has gathered so far, which changes as more does. */
  List<Entries> entries() {
    return entries;
  }

  /** Returns the record of the transaction that was just added, until the next is. */
  ByteString lastRecord() {
    return last().record(last().count() - 1);
  }

  private Entries last() {
    return entries.get(entries.size() - 1);
  }
}
