package io.financechain.client;

import com.google.protobuf.ByteString;
import io.financechain.format.Effect;
import io.financechain.format.VerificationException;
import io.financechain.v1.Block;
import io.financechain.v1.HoldTerms;
import io.financechain.v1.Transaction;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Follows an account's owner key along its chain, and requires its signature once it is known. */
final class ConsentCheck {
  private final List<Transaction> recoveries = new ArrayList<>();

  /** Empty if the account has none, and null until a block has shown that. */
  private @Nullable ByteString ownerKey;

  private long firstChecked;

  /** Takes the next block, whose transaction's signatures are true. */
  void add(Block block) throws VerificationException {
    Transaction transaction = block.getTransaction();
    String id = block.getAccountId();
    if (block.getHeight() == 1) {
      ownerKey = ByteString.EMPTY;
      firstChecked = 1;
    }
    ByteString key = ownerKey;
    if (key != null
        && !key.isEmpty()
        && needsConsent(transaction, id, key)
        && !isSigned(transaction, id, key)) {
      throw new VerificationException(
          "block %s (transaction %s) lacks the signature of the account's owner key"
              .formatted(block.getHeight(), block.getSequence()));
    }
    if (transaction.getAccount().getAccountId().equals(id)) {
      firstChecked = key == null ? block.getHeight() + 1 : firstChecked;
      ownerKey = transaction.getAccount().getOwnerKey();
      if (transaction.getType() == Transaction.Type.RECOVER_OWNER_KEY) {
        recoveries.add(transaction);
      }
    }
  }

  List<Transaction> recoveries() {
    return recoveries;
  }

  /** Returns the height from which the key is known, or 0 if it never is. */
  long firstChecked() {
    return firstChecked;
  }

  private static boolean isSigned(Transaction transaction, String id, ByteString key) {
    return transaction.getSignaturesList().stream()
        .anyMatch(signed -> signed.getAccountId().equals(id) && signed.getPublicKey().equals(key));
  }

  private static boolean needsConsent(Transaction transaction, String id, ByteString key) {
    return switch (transaction.getType()) {
      case CAPTURE_HOLD, PARTIAL_CAPTURE -> false;
      case PLACE_HOLD -> true;
      case ADJUST_HOLD -> asksMore(transaction.getHold(), transaction.getHoldAfter());
      case UPDATE_ACCOUNT -> !transaction.getAccount().getOwnerKey().equals(key);
      default ->
          Stream.concat(transaction.getLegsList().stream(), transaction.getAskedLegsList().stream())
              .anyMatch(
                  leg -> leg.getOrigin().equals(id) || leg.getFallbackOriginsList().contains(id));
    };
  }

  private static boolean asksMore(HoldTerms before, HoldTerms after) {
    return Effect.amount(after.getAmount()).compareTo(Effect.amount(before.getAmount())) > 0
        || (before.hasExpiresAt()
            && (!after.hasExpiresAt()
                || Values.compare(after.getExpiresAt(), before.getExpiresAt()) > 0));
  }
}
