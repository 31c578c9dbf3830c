package io.financechain.server.store;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.ByteString;
import io.financechain.server.ledger.Key;
import io.financechain.server.ledger.KeyUse;
import io.financechain.server.store.database.Rows;
import io.financechain.server.store.database.StorageException;
import io.financechain.server.store.v1.EntryRecord;
import io.financechain.server.store.v1.PositionRecord;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Brings into a store what another replica has committed. It must be the store's only writer. */
public final class Follower {
  private final Store store;
  private final Replayer replayer;
  private @Nullable View view;

  public Follower(Store store) {
    this.store = store;
    this.replayer = new Replayer(store, () -> requireNonNull(view));
  }

  /** Commits what the store lacks, and notes the replica's place in its log if there is one. */
  public void follow(EntryRecord entry, @Nullable PositionRecord position) {
    Map<Key, KeyUse> refusals =
        new HashMap<>(Group.ofRefused(entry.getRefusedKeysList()).refusals());
    try (View before = store.view()) {
      view = before;
      apply(entry.getTransactionsList(), before);
      // The refusals under a key only grow.
      RefusalTable known = before.keys().refusals();
      refusals
          .entrySet()
          .removeIf(
              refused ->
                  known.get(refused.getKey()).refusals().size()
                      >= refused.getValue().refusals().size());
    } finally {
      view = null;
    }
    Group group = replayer.take();
    List<Entries> entries = group.entries();
    if (!entries.isEmpty() && entries.get(entries.size() - 1).endsInsideGroup()) {
      throw new StorageException("the leader's transactions end inside an atomic group");
    }
    store.commit(new Group(entries, refusals, entry.getApiLevel()), position);
    replayer.stored(group);
  }

  private void apply(List<ByteString> transactions, View before) {
    long first = transactions.isEmpty() ? 0 : parse(transactions.get(0)).getSequence();
    int known = 0;
    for (; known < transactions.size() && first + known <= before.sequence(); known++) {
      if (!before.journal().get(first + known).equals(parse(transactions.get(known)))) {
        throw new StorageException("transaction " + (first + known) + " differs from the leader's");
      }
    }
    replayer.applyAfter(first + known - 1, transactions.subList(known, transactions.size()));
  }

  private static io.financechain.v1.Transaction parse(ByteString record) {
    return Rows.parse(io.financechain.v1.Transaction.parser(), record);
  }
}
