package io.financechain.server.ledger;

import static io.financechain.v1.ErrorReason.INVALID_REQUEST;

import io.financechain.format.Limits;
import io.financechain.server.refusal.Refusal;
import io.financechain.server.refusal.RefusalException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Writes that are applied all or none, each as a transaction of its own.
 *
 * @param isPreview whether they are only tried out
 */
public record Atomic(List<Write> items, boolean isPreview) implements Submission {
  /** Refuses well-formed items that cannot be one group. */
  public void checkAsAWhole() {
    Set<String> keys = new HashSet<>();
    for (int i = 0; i < items.size(); i++) {
      Write item = items.get(i);
      if (item.hasKey() != items.get(0).hasKey()) {
        throw invalid(i, "all items of a group must have an idempotency_key, or none");
      }
      if (item.hasKey() && !keys.add(item.idempotencyKey())) {
        throw invalid(i, "idempotency_key repeats that of an earlier item");
      }
    }
    if (items.stream().mapToInt(item -> item.request().mostLegs()).sum() > Limits.GROUP_LEGS) {
      throw new RefusalException(tooManyLegs());
    }
    if (items.stream().mapToInt(item -> item.signatures().size()).sum() > Limits.GROUP_LEGS) {
      throw RefusalException.invalid(
          "items is past the limit of " + Limits.GROUP_LEGS + " signatures a group");
    }
  }

  /** Returns the refusal of a group that is past its limit on legs. */
  public static Refusal tooManyLegs() {
    return new Refusal(
        INVALID_REQUEST, "items is past the limit of " + Limits.GROUP_LEGS + " legs a group");
  }

  /** Returns how many legs an item counts for. A reversal's are those of its subject. */
  public static int legsOf(Request request, @Nullable Subject subject) {
    return request instanceof Request.Reverse && subject != null
        ? subject.legs().size()
        : request.mostLegs();
  }

  private static RefusalException invalid(int index, String cause) {
    return new RefusalException(new Refusal(INVALID_REQUEST, cause).ofItem(index));
  }
}
