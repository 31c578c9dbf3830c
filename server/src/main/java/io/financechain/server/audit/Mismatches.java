package io.financechain.server.audit;

import com.google.protobuf.Descriptors.FieldDescriptor;
import io.financechain.format.VerificationException;
import io.financechain.server.refusal.Refusal;
import io.financechain.server.wire.Blocks;
import io.financechain.server.wire.Recorded;
import io.financechain.v1.BlockSummary;
import io.financechain.v1.Transaction;

/** Says why a recorded transaction fails its audit. */
final class Mismatches {
  private Mismatches() {}

  /** Names the first thing in which a record differs from what the rules make of its request. */
  static VerificationException between(Recorded recorded, Recorded redone) {
    Transaction given = recorded.message();
    Transaction right = redone.message();
    for (FieldDescriptor field : Transaction.getDescriptor().getFields()) {
      if (field.getNumber() != Transaction.BLOCKS_FIELD_NUMBER
          && !given.getField(field).equals(right.getField(field))) {
        return of(
            recorded,
            "",
            "its field " + field.getName() + " is not what the rules make of its request");
      }
    }
    for (int i = 0; i < right.getBlocksCount(); i++) {
      BlockSummary block = right.getBlocks(i);
      if (i >= given.getBlocksCount() || !given.getBlocks(i).equals(block)) {
        String cause =
            i < given.getBlocksCount()
                ? Blocks.difference(given.getBlocks(i), block)
                : "it is missing";
        return of(recorded, block.getAccountId(), "block " + block.getHeight() + ": " + cause);
      }
    }
    return of(recorded, "", "it has blocks or fields that the rules do not give it");
  }

  /** Names the account at fault, or else the first that the transaction lists. */
  static VerificationException of(Recorded recorded, String accountId, String cause) {
    String account = accountId.isEmpty() ? firstAccount(recorded) : accountId;
    return new VerificationException(
        "transaction "
            + recorded.sequence()
            + (account.isEmpty() ? "" : ", account " + Refusal.quote(account))
            + ": "
            + cause);
  }

  private static String firstAccount(Recorded recorded) {
    try {
      Transaction message = recorded.message();
      return message.getBlocksCount() == 0 ? "" : message.getBlocks(0).getAccountId();
    } catch (IllegalArgumentException unreadable) {
      return "";
    }
  }
}
