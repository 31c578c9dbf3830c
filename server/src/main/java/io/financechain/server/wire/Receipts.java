package io.financechain.server.wire;

import com.google.protobuf.ByteString;
import io.financechain.server.ledger.Transaction;
import io.financechain.server.ledger.chain.Applied;
import io.financechain.server.ledger.chain.Block;
import io.financechain.v1.AccountHead;
import io.financechain.v1.BlockSummary;
import io.financechain.v1.Receipt;
import java.util.function.Predicate;

/** Makes receipts. Of an account that the caller may not read, one has only the id. */
public final class Receipts {
  private Receipts() {}

  /** Writes the fields of the receipt of a transaction that has just been applied. */
  public static void write(
      ByteString ledgerId,
      Transaction transaction,
      Applied applied,
      Predicate<String> mayRead,
      ProtoFields out) {
    out.bytes(Receipt.LEDGER_ID_FIELD_NUMBER, ledgerId);
    out.number(Receipt.SEQUENCE_FIELD_NUMBER, transaction.sequence());
    out.time(Receipt.TIME_FIELD_NUMBER, transaction.timeMicros());
    for (int i = 0; i < applied.blockCount(); i++) {
      Block block = applied.block(i);
      int start = out.begin(Receipt.ACCOUNTS_FIELD_NUMBER);
      int field = out.begin(AccountHead.ACCOUNT_ID_FIELD_NUMBER);
      block.putId(out.buffer());
      out.end(field);
      if (mayRead.test(block.head().id())) {
        field = out.begin(AccountHead.BALANCE_FIELD_NUMBER);
        block.putBalance(out.buffer());
        out.end(field);
        out.number(AccountHead.HEIGHT_FIELD_NUMBER, block.head().height());
        field = out.begin(AccountHead.HASH_FIELD_NUMBER);
        block.head().putHash(out.buffer());
        out.end(field);
      }
      out.end(start);
    }
  }

  /** Returns the receipt that a retry of a recorded transaction gets. */
  public static ByteString replayed(String ledgerId, Recorded made, Predicate<String> mayRead) {
    Receipt.Builder receipt =
        Receipt.newBuilder()
            .setLedgerId(ledgerId)
            .setSequence(made.sequence())
            .setTime(made.message().getTime())
            .setReplayed(true);
    for (BlockSummary block : made.message().getBlocksList()) {
      AccountHead.Builder account = receipt.addAccountsBuilder().setAccountId(block.getAccountId());
      if (mayRead.test(block.getAccountId())) {
        account
            .setBalance(block.getBalance())
            .setHeight(block.getHeight())
            .setHash(block.getHash());
      }
    }
    return receipt.build().toByteString();
  }
}
