package io.financechain.server.engine;

import io.financechain.server.ledger.Request;
import io.financechain.server.ledger.Write;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Which segment has each piece of state that no account owns: an idempotency key, a hold or a
 * transaction to act on, and an asset to define. Keys go by their fingerprints, so two that collide
 * only wait for each other.
 */
final class Claims {
  private final KeyClaims keys = new KeyClaims();
  private final Map<Long, Segment> subjects = new HashMap<>();
  private final Map<String, Segment> assets = new HashMap<>();

  /** Returns a segment that has something that the write needs, or null. */
  @Nullable Segment holder(Write write, long fingerprint) {
    Segment holder = write.hasKey() ? keys.holder(fingerprint) : null;
    if (holder != null) {
      return holder;
    }
    if (write.request() instanceof Request.DefineAsset asset) {
      return assets.get(asset.code());
    }
    long subject = write.request().subject();
    return subject == 0 ? null : subjects.get(subject);
  }

  void take(Segment.Step step, Segment segment) {
    // The keys of one group may share a fingerprint.
    if (step.write().hasKey()
        && (step.write().group() == null || keys.holder(step.fingerprint()) == null)) {
      keys.add(step.fingerprint(), segment);
    }
    set(step.write().request(), segment);
  }

  void release(Segment.Step step) {
    if (step.write().hasKey()
        && (step.write().group() == null || keys.holder(step.fingerprint()) != null)) {
      keys.remove(step.fingerprint());
    }
    set(step.write().request(), null);
  }

  private void set(Request request, @Nullable Segment segment) {
    if (request.subject() != 0) {
      set(subjects, request.subject(), segment);
    }
    if (request instanceof Request.DefineAsset asset) {
      set(assets, asset.code(), segment);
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
