package io.financechain.server.ledger;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import com.google.protobuf.ByteString;
import io.financechain.format.Canonical;
import io.financechain.format.Sha256;
import io.financechain.server.refusal.Refusal;
import io.financechain.server.refusal.RefusalException;
import io.financechain.v1.Asset;
import io.financechain.v1.Header;
import io.financechain.v1.Transaction;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The rules and chains over maps, with no thread or disk. */
public final class MemoryLedger implements Books {
  public static final Header HEADER =
      Header.newBuilder()
          .setFormat(Canonical.FORMAT)
          .setLedgerId("0123456789abcdef0123456789abcdef")
          .setDefaultAsset(Assets.of("USD", 2))
          .build();

  public final Map<String, Head> heads = new TreeMap<>();
  public final List<Applied> journal = new ArrayList<>();
  public long nowMicros = 1_000_000;

  private final Map<String, Asset> defined = new HashMap<>();
  private final Map<Long, Long> sequels = new HashMap<>();

  /** Returns null if the proposal was applied. */
  @CanIgnoreReturnValue
  public Refusal run(Transaction proposal) {
    try {
      Validation.check(proposal);
      Owners.checkKeysAndSignatures(HEADER.getLedgerId(), proposal);
    } catch (RefusalException e) {
      return e.refusal();
    }
    Decision decision = Rules.decide(proposal, this, nowMicros);
    if (decision instanceof Decision.Refused refused) {
      return refused.refusal();
    }
    force(((Decision.Approved) decision).stamp(journal.size() + 1L, nowMicros));
    return null;
  }

  /** Applies a transaction that no rule has seen, as a dishonest operator could. */
  public void force(Transaction.Builder draft) {
    Applied applied =
        new Chains(HEADER)
            .apply(draft, heads::get, id -> Sha256.of(ByteString.copyFromUtf8(id)).substring(16));
    journal.add(applied);
    applied.after().forEach(head -> heads.put(head.id(), head));
    sequels.put(Subject.sequenceOf(applied.transaction()), applied.sequence());
    if (draft.hasAsset()) {
      defined.put(draft.getAsset().getCode(), draft.getAsset());
    }
  }

  @Override
  public Asset defaultAsset() {
    return HEADER.getDefaultAsset();
  }

  @Override
  public Head account(String id) {
    return heads.get(id);
  }

  @Override
  public Asset asset(String code) {
    return defined.getOrDefault(code, Assets.currency(code));
  }

  @Override
  public Subject subject(long sequence) {
    return sequence > journal.size()
        ? null
        : Subject.of(
            journal.get((int) sequence - 1).transaction(),
            sequels.containsKey(sequence)
                ? journal.get(sequels.get(sequence).intValue() - 1).transaction()
                : null);
  }
}
