package io.financechain.format;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;

/**
 * Whose cosignatures a checkpoint needs, as a file in C2SP's tlog-policy format says. It is
 * immutable.
 */
public final class WitnessPolicy {
  private final List<NamedKey> logs;
  private final List<Witness> witnesses;
  private final Predicate<Set<String>> quorum;

  WitnessPolicy(List<NamedKey> logs, List<Witness> witnesses, Predicate<Set<String>> quorum) {
    this.logs = List.copyOf(logs);
    this.witnesses = List.copyOf(witnesses);
    this.quorum = quorum;
  }

  /**
   * Reads a policy.
   *
   * @throws IllegalArgumentException that names the line, if the text is no policy
   */
  public static WitnessPolicy parse(String text) {
    return new PolicyParser().parse(text);
  }

  /** Returns its witnesses, in the order of their lines. */
  public List<Witness> witnesses() {
    return witnesses;
  }

  /** Returns whether the cosignatures of the witnesses with these names are a quorum. */
  public boolean isMetBy(Set<String> names) {
    return quorum.test(names);
  }

  /**
   * Checks that a checkpoint's note has a quorum of cosignatures, and returns the witnesses that
   * gave one. If the policy lists logs, one of those must have signed it too.
   */
  public List<Witness> verify(String note) throws VerificationException {
    List<Witness> cosigners = new ArrayList<>();
    for (Witness witness : witnesses) {
      if (witness.cosignatureOf(note).isPresent()) {
        cosigners.add(witness);
      }
    }
    List<String> names = cosigners.stream().map(Witness::name).toList();
    if (!isMetBy(Set.copyOf(names))) {
      throw new VerificationException(
          "the checkpoint lacks the policy's quorum of witnesses: "
              + (names.isEmpty() ? "none" : "only " + String.join(", ", names))
              + " cosigned it");
    }
    if (!logs.isEmpty() && !isOfListedLog(note)) {
      throw new VerificationException(
          "the checkpoint is not signed by a log of the witness policy; that needs the ledger's origin_key");
    }
    return cosigners;
  }

  private boolean isOfListedLog(String note) throws VerificationException {
    String origin = TreeHead.origin(TreeHead.unverified(note).ledgerId());
    for (NamedKey log : logs) {
      if (log.name().equals(origin) && Note.parse(note).isSignedBy(log)) {
        return true;
      }
    }
    return false;
  }
}
