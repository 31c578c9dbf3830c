package io.financechain.server.store;

import com.google.protobuf.ByteString;
import io.financechain.server.ledger.Chains;
import io.financechain.server.ledger.Key;
import io.financechain.server.ledger.KeyUse;
import io.financechain.server.store.v1.RefusedKeyRecord;
import io.financechain.v1.Transaction;
import java.util.ArrayList;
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

  /** Returns its refusals as {@link #ofRefused} takes them. */
  public List<RefusedKeyRecord> refusedKeys() {
    List<RefusedKeyRecord> keys = new ArrayList<>();
    refusals.forEach(
        (key, use) ->
            keys.add(
                RefusedKeyRecord.newBuilder()
                    .setNamespace(key.namespace())
                    .setKey(key.text())
                    .addAllRefusals(KeyTable.record(use).getRefusalsList())
                    .build()));
    return keys;
  }

  /**
   * Returns what a store lacks of what another replica has committed. Each transaction's blocks are
   * computed again, so a replica that differs stops here and not at an audit.
   */
  public static Group toFollow(
      View view, List<ByteString> transactions, List<RefusedKeyRecord> refusedKeys) {
    Chains chains = new Chains(view.header());
    HeadTable stored = view.heads();
    Map<String, PackedHead> changed = new HashMap<>();
    List<Entry> entries = new ArrayList<>(transactions.size());
    for (ByteString encoded : transactions) {
      Transaction transaction = Rows.parse(Transaction.parser(), encoded);
      Transaction known = view.journal().find(transaction.getSequence());
      if (known == null) {
        Entry entry =
            Recovery.redo(
                chains,
                transaction,
                id -> {
                  PackedHead head = changed.get(id);
                  return head != null ? head.unpack() : stored.find(id);
                });
        for (PackedHead head : entry.heads) {
          changed.put(head.id(), head);
        }
        entries.add(entry);
      } else if (!known.equals(transaction)) {
        throw new StorageException(
            "transaction " + known.getSequence() + " differs from the leader's");
      }
    }
    Map<Key, KeyUse> refusals = new HashMap<>(ofRefused(refusedKeys).refusals());
    // What has happened under a key only grows, and ends with a transaction.
    refusals
        .entrySet()
        .removeIf(
            refused -> {
              KeyUse known = view.keys().get(refused.getKey());
              return known.sequence() != 0
                  || known.refusals().size() >= refused.getValue().refusals().size();
            });
    return new Group(entries, refusals);
  }
}
