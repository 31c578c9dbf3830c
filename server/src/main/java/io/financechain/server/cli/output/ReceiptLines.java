package io.financechain.server.cli.output;

import com.google.protobuf.util.Timestamps;
import io.financechain.v1.Receipt;
import io.financechain.v1.Transaction;
import java.io.PrintWriter;

/** Prints a receipt for people. */
public final class ReceiptLines {
  private ReceiptLines() {}

  public static void print(Receipt receipt, PrintWriter out) {
    out.println(heading(receipt));
    if (receipt.getLegsCount() > 0) {
      out.println(
          Terminal.safe(
              "Moved "
                  + TransactionLines.what(
                      Transaction.newBuilder().addAllLegs(receipt.getLegsList()))));
    }
    if (receipt.getAccountsCount() > 0) {
      Table table = new Table("ACCOUNT", " BALANCE");
      receipt
          .getAccountsList()
          .forEach(account -> table.add(account.getAccountId(), account.getBalance()));
      table.print(out);
    }
  }

  private static String heading(Receipt receipt) {
    if (receipt.getSequence() == 0) {
      return receipt.getReplayed()
          ? "Preview: this was already applied under its key, and would not be again."
          : "Preview: nothing was written.";
    }
    return "Transaction "
        + receipt.getSequence()
        + (receipt.getReplayed() ? " was already applied" : "")
        + " at "
        + Timestamps.toString(receipt.getTime());
  }
}
