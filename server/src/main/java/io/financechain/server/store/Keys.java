package io.financechain.server.store;

import io.financechain.server.ledger.Key;
import io.financechain.server.ledger.KeyUse;
import io.financechain.server.ledger.Write;
import io.financechain.server.store.index.Fingerprints;
import java.util.List;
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

  public RefusalTable refusals() {
    return new RefusalTable(snapshot.rows());
  }

  /** A transaction takes the place of the refusals before it. */
  private KeyUse read(Key key, long fingerprint) {
    long sequence = madeUnder(key, fingerprint);
    return sequence != 0 ? new KeyUse(sequence, List.of(), List.of()) : refusals().get(key);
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
