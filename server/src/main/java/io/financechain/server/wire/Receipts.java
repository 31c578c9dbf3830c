package io.financechain.server.wire;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.ByteString;
import io.financechain.server.ledger.Account;
import io.financechain.server.ledger.Books;
import io.financechain.server.ledger.Leg;
import io.financechain.server.ledger.Transaction;
import io.financechain.server.ledger.chain.Applied;
import io.financechain.server.ledger.chain.Block;
import io.financechain.server.ledger.chain.TransactionFields;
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
    chosenLegs(transaction, out);
  }

  /** As {@link #write}, for a transaction that a preview has just entered in its books. */
  public static void preview(
      ByteString ledgerId,
      Transaction transaction,
      Books after,
      Predicate<String> mayRead,
      ProtoFields out) {
    out.bytes(Receipt.LEDGER_ID_FIELD_NUMBER, ledgerId);
    out.time(Receipt.TIME_FIELD_NUMBER, transaction.timeMicros());
    for (String id : transaction.change().touched()) {
      int start = out.begin(Receipt.ACCOUNTS_FIELD_NUMBER);
      out.text(AccountHead.ACCOUNT_ID_FIELD_NUMBER, id);
      if (mayRead.test(id)) {
        Account account = requireNonNull(after.account(id));
        out.amount(AccountHead.BALANCE_FIELD_NUMBER, account.balance(), account.asset());
        out.number(AccountHead.HEIGHT_FIELD_NUMBER, account.height());
      }
      out.end(start);
    }
    chosenLegs(transaction, out);
  }

  private static void chosenLegs(Transaction transaction, ProtoFields out) {
    if (transaction.hasChosenAmounts()) {
      for (Leg leg : transaction.change().legs()) {
        TransactionFields.leg(Receipt.LEGS_FIELD_NUMBER, leg, out);
      }
    }
  }

  /** Returns the receipt that a retry of a recorded transaction gets. */
  public static Receipt replayed(String ledgerId, Recorded made, Predicate<String> mayRead) {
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
    if (made.rulesVersion() > 1 && made.transaction().hasChosenAmounts()) {
      receipt.addAllLegs(made.message().getLegsList());
    }
    return receipt.build();
  }

  /** Returns a receipt as a preview shows it. */
  public static Receipt withoutPlace(Receipt receipt) {
    Receipt.Builder shown = receipt.toBuilder().clearSequence();
    shown.getAccountsBuilderList().forEach(AccountHead.Builder::clearHash);
    return shown.build();
  }
}
