package io.financechain.server.store;

import io.financechain.server.ledger.Key;
import io.financechain.server.ledger.KeyUse;
import io.financechain.server.store.v1.RefusedKeyRecord;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * What becomes durable in one write, all or none.
 *
 * @param entries the journal's next transactions, without a gap
 * @param refusals keys under which a request was refused
 * @param apiLevel the level to which the ledger is raised, or 0
 */
public record Group(List<Entries> entries, Map<Key, KeyUse> refusals, int apiLevel) {
  public static final Group EMPTY = new Group(List.of(), Map.of());

  public Group(List<Entries> entries, Map<Key, KeyUse> refusals) {
    this(entries, refusals, 0);
  }

  /** Returns the group that puts back what {@link RefusalTable#some} gave. */
  public static Group ofRefused(List<RefusedKeyRecord> keys) {
    Map<Key, KeyUse> refusals = new HashMap<>();
    for (RefusedKeyRecord key : keys) {
      refusals.put(RefusalTable.key(key), RefusalTable.use(key));
    }
    return new Group(List.of(), refusals);
  }

  /** Returns its refusals as {@link #ofRefused} takes them. */
  public List<RefusedKeyRecord> refusedKeys() {
    List<RefusedKeyRecord> keys = new ArrayList<>();
    refusals.forEach((key, use) -> keys.add(RefusalTable.record(key, use)));
    return keys;
  }

  public int transactionCount() {
    int count = 0;
    for (Entries part : entries) {
      count += part.count();
    }
    return count;
  }

  public boolean isEmpty() {
    return entries.isEmpty() && refusals.isEmpty() && apiLevel == 0;
  }

  /**
   * Gives its buffers to later groups. Only one whose commit has succeeded is sure to be unused.
   */
  public void recycle() {
    entries.forEach(Entries::recycle);
  }
}
