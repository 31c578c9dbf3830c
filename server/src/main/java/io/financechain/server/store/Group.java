package io.financechain.server.store;

import io.financechain.server.ledger.Key;
import io.financechain.server.ledger.KeyUse;
import io.financechain.server.store.v1.RefusedKeyRecord;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * What becomes durable in one write, all or none.
 *
 * @param transactions the journal's next ones, without a gap
 * @param refusals keys under which a request was refused
 */
public record Group(List<Entry> transactions, Map<Key, KeyUse> refusals) {
  /** Returns the group that puts back what {@link KeyTable#someRefused} gave. */
  public static Group ofRefused(List<RefusedKeyRecord> keys) {
    Map<Key, KeyUse> refusals = new HashMap<>();
    for (RefusedKeyRecord key : keys) {
      refusals.put(
          new Key(key.getNamespace(), key.getKey()),
          new KeyUse(0, key.getRefusalsList().stream().map(KeyTable::remembered).toList()));
    }
    return new Group(List.of(), refusals);
  }
}
