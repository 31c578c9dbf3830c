package io.financechain.server.ledger;

import static io.financechain.v1.ErrorReason.INTERNAL_ERROR;
import static io.financechain.v1.ErrorReason.INVALID_AMOUNT;
import static io.financechain.v1.ErrorReason.INVALID_REQUEST;
import static io.financechain.v1.ErrorReason.PERMISSION_DENIED;
import static io.financechain.v1.ErrorReason.SIGNATURE_INVALID;
import static io.financechain.v1.ErrorReason.SIGNATURE_REQUIRED;

import com.google.protobuf.ByteString;
import io.financechain.server.refusal.Refusal;
import io.financechain.v1.ErrorReason;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What has happened under an idempotency key.
 *
 * <p>The first outcome uses a key up, but for an amount that is wrong only for the state of the
 * ledger, as one too fine for the asset that its account would be opened in. The caller may mend
 * that amount and keep the key. The refusal is remembered all the same, since the state can change
 * and a delayed twin must never succeed.
 *
 * @param sequence the transaction made under the key, or 0
 * @param refusals the requests refused under it, oldest first
 * @param refusedAfter where the journal ended each time that some of those were committed
 */
public record KeyUse(long sequence, List<Remembered> refusals, List<Long> refusedAfter) {
  public static final KeyUse UNUSED = new KeyUse(0, List.of(), List.of());

  private static final int MAX_REFUSALS = 16;

  /**
   * A refusal, and the SHA-256 of the canonical bytes of its request.
   *
   * @param onlyFor the actor whose request it was, if no other limited token may hear it; or empty
   */
  public record Remembered(ByteString requestHash, Refusal refusal, String onlyFor) {}

  /**
   * Returns whether a refusal by the rules is kept. One for want of a signature or a right is not,
   * nor one of a malformed request, nor a fault.
   */
  public static boolean remembers(ErrorReason reason) {
    return reason != SIGNATURE_REQUIRED
        && reason != SIGNATURE_INVALID
        && reason != PERMISSION_DENIED
        && reason != INVALID_REQUEST
        && reason != INTERNAL_ERROR;
  }

  /** Returns whether a refusal by the rules closes its key to other requests. */
  public static boolean usesUp(ErrorReason reason) {
    return remembers(reason) && reason != INVALID_AMOUNT;
  }

  public boolean isUnused() {
    return sequence == 0 && refusals.isEmpty();
  }

  /** Returns whether the key is closed to new requests. */
  public boolean isUsedUp() {
    return sequence != 0
        || refusals.size() >= MAX_REFUSALS
        || refusals.stream().anyMatch(earlier -> usesUp(earlier.refusal().reason()));
  }

  /** Returns the refusal that this very request got, or null. */
  public @Nullable Remembered refusalOf(ByteString requestHash) {
    for (Remembered earlier : refusals) {
      if (earlier.requestHash().equals(requestHash)) {
        return earlier;
      }
    }
    return null;
  }

  public KeyUse with(Remembered refusal) {
    return new KeyUse(
        sequence, Stream.concat(refusals.stream(), Stream.of(refusal)).toList(), refusedAfter);
  }

  /** Returns it with its latest place at a transaction, and with none beyond that. */
  public KeyUse committedAfter(long lastSequence) {
    return new KeyUse(
        sequence,
        refusals,
        Stream.concat(
                refusedAfter.stream().filter(place -> place < lastSequence),
                Stream.of(lastSequence))
            .toList());
  }
}
