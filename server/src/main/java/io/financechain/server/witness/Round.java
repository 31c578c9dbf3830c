package io.financechain.server.witness;

import com.google.common.collect.Sets;
import io.financechain.format.Witness;
import io.financechain.format.WitnessPolicy;
import io.financechain.v1.Checkpoint;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/**
 * One checkpoint on its way to the witnesses. A quorum must cosign the same one, so the next waits
 * until this has its quorum, or can no longer get it.
 */
final class Round {
  final Checkpoint checkpoint;

  private final WitnessPolicy policy;
  private final Map<String, String> cosignatures = new TreeMap<>();

  Round(Checkpoint checkpoint, WitnessPolicy policy) {
    this.checkpoint = checkpoint;
    this.policy = policy;
  }

  void add(Witness witness, String line) {
    cosignatures.put(witness.name(), line);
  }

  boolean has(Witness witness) {
    return cosignatures.containsKey(witness.name());
  }

  boolean isMet() {
    return policy.isMetBy(cosignatures.keySet());
  }

  /** Returns whether it lacks its quorum, and would have it with these witnesses too. */
  boolean waitsFor(Set<String> hopeful) {
    return !isMet() && policy.isMetBy(Sets.union(cosignatures.keySet(), hopeful));
  }

  Checkpoint cosigned() {
    return checkpoint.toBuilder()
        .setNote(checkpoint.getNote() + String.join("", cosignatures.values()))
        .build();
  }
}
