package io.financechain.server.engine;

import io.financechain.server.ledger.Key;
import io.financechain.server.ledger.Subject;
import io.financechain.v1.Transaction;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Which segment has each piece of state that no account owns: an idempotency key, a hold to end or
 * a transaction to reverse, and an asset to define.
 */
final class Claims {
  private final Map<Key, Segment> keys = new HashMap<>();
  private final Map<Long, Segment> subjects = new HashMap<>();
  private final Map<String, Segment> assets = new HashMap<>();

  /** Returns a segment that has something that the proposal needs, or null. */
  @Nullable Segment holder(Transaction proposal, @Nullable Key key) {
    Segment holder = key == null ? null : keys.get(key);
    if (holder != null) {
      return holder;
    }
    return proposal.hasAsset()
        ? assets.get(proposal.getAsset().getCode())
        : subjects.get(Subject.sequenceOf(proposal));
  }

  void take(Segment.Step step, Segment segment) {
    set(step.proposal(), step.key(), segment);
  }

  void release(Segment.Step step) {
    set(step.proposal(), step.key(), null);
  }

  private void set(Transaction proposal, @Nullable Key key, @Nullable Segment segment) {
    if (key != null) {
      set(keys, key, segment);
    }
    long subject = Subject.sequenceOf(proposal);
    if (subject != 0) {
      set(subjects, subject, segment);
    }
    if (proposal.hasAsset()) {
      set(assets, proposal.getAsset().getCode(), segment);
    }
  }

  private static <K> void set(Map<K, Segment> claims, K name, @Nullable Segment segment) {
    if (segment == null) {
      claims.remove(name);
    } else {
      claims.put(name, segment);
    }
  }
}
