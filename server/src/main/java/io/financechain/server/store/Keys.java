package io.financechain.server.store;

import com.google.protobuf.ByteString;
import io.financechain.server.ledger.Key;
import io.financechain.server.ledger.KeyUse;
import io.financechain.server.ledger.Write;
import io.financechain.server.store.index.Fingerprints;
import io.financechain.server.store.v1.RefusedKeyRecord;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What has happened under each idempotency key, as of one view. A filter knows nearly all new keys
 * for new. For the others the index gives candidates, and only the journal's own key counts.
 */
public final class Keys {
  private final Store store;
  private final Snapshot snapshot;
  private final JournalTable journal;
  private @Nullable Fingerprints fingerprints;

  Keys(Store store, Snapshot snapshot, JournalTable journal) {
    this.store = store;
    this.snapshot = snapshot;
    this.journal = journal;
  }

  public KeyUse get(Key key) {
    long fingerprint = fingerprints().of(key);
    return store.usedKeys.mayHold(fingerprint) ? read(key, fingerprint) : KeyUse.UNUSED;
  }

  /** As {@link #get(Key)}, for a write that has a key, and whose fingerprint is known. */
  public KeyUse get(Write write, long fingerprint) {
    return store.usedKeys.mayHold(fingerprint) ? read(write.key(), fingerprint) : KeyUse.UNUSED;
  }

  /** Says that keys with these fingerprints are about to be asked for. */
  public void prefetch(long[] fingerprints, int from, int to) {
    store.usedKeys.prefetch(fingerprints, from, to);
  }

  /**
   * Looks through a bounded number of keys, and passes on those that have only refusals.
   *
   * @param from empty, or what the call before returned
   * @return where to go on, or null at the end
   */
  public @Nullable ByteString someRefused(ByteString from, Consumer<RefusedKeyRecord> sink) {
    return refusals()
        .some(
            from,
            refused -> {
              Key key = RefusalTable.key(refused);
              if (RefusalTable.use(refused.getRefusalsList()).isUsedUp()
                  || madeUnder(key, fingerprints().of(key)) == 0) {
                sink.accept(refused);
              }
            });
  }

  RefusalTable refusals() {
    return new RefusalTable(snapshot.rows());
  }

  /** A transaction takes the place of the refusals before it. */
  private KeyUse read(Key key, long fingerprint) {
    long sequence = madeUnder(key, fingerprint);
    return sequence != 0 ? new KeyUse(sequence, List.of()) : refusals().get(key);
  }

  private long madeUnder(Key key, long fingerprint) {
    return snapshot
        .index()
        .keys()
        .find(
            fingerprint,
            snapshot.tip().getSequence(),
            candidate -> {
              var made = journal.get(candidate);
              return key.equals(new Key(made.getKeyNamespace(), made.getIdempotencyKey()));
            });
  }

  private Fingerprints fingerprints() {
    if (fingerprints == null) {
      fingerprints = store.fingerprints();
    }
    return fingerprints;
  }
}
