package io.financechain.server.engine;

import com.google.protobuf.ByteString;
import io.financechain.server.refusal.Refusal;
import io.financechain.v1.AccountHead;
import io.financechain.v1.BlockSummary;
import io.financechain.v1.Receipt;
import io.financechain.v1.Transaction;

/** What became of a proposal. */
public sealed interface Outcome {
  /**
   * Its transaction is durable.
   *
   * @param receipt an encoded {@link Receipt}: a batch's reply is cheap to join from these, and
   *     dear to encode in one go
   */
  record Accepted(ByteString receipt) implements Outcome {
    static Accepted of(String ledgerId, Transaction transaction, boolean replayed) {
      Receipt.Builder receipt =
          Receipt.newBuilder()
              .setLedgerId(ledgerId)
              .setSequence(transaction.getSequence())
              .setTime(transaction.getTime())
              .setReplayed(replayed);
      for (BlockSummary block : transaction.getBlocksList()) {
        receipt.addAccounts(
            AccountHead.newBuilder()
                .setAccountId(block.getAccountId())
                .setBalance(block.getBalance())
                .setHeight(block.getHeight())
                .setHash(block.getHash()));
      }
      return new Accepted(receipt.build().toByteString());
    }
  }

  /**
   * It changed nothing.
   *
   * @param replayed whether an earlier request under the same key got this refusal
   */
  record Refused(Refusal refusal, boolean replayed) implements Outcome {}
}
