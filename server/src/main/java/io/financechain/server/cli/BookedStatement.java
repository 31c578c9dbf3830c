package io.financechain.server.cli;

import static java.util.Objects.requireNonNull;

import io.financechain.client.BookedBalance;
import io.financechain.client.LedgerClient;
import io.financechain.client.Transaction;
import io.financechain.client.TransactionQuery;
import io.financechain.format.Effect;
import io.financechain.format.Proposals;
import io.financechain.server.cli.output.CommandException;
import io.financechain.server.cli.output.StatementLines;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * An account's transactions of a period by effective date, all as of one sequence.
 *
 * @param transactions in the order of their dates, and within one date of their sequences
 */
record BookedStatement(
    String accountId, String asset, BigDecimal opening, List<Transaction> transactions) {
  private static final int TRIES = 20;

  static BookedStatement read(
      LedgerClient ledger,
      String account,
      @Nullable Instant start,
      @Nullable Instant end,
      LongConsumer progress) {
    Instant justBefore = start == null ? Instant.EPOCH : start.minusNanos(1);
    BookedBalance opening = ledger.bookedBalance(account, justBefore);
    for (int i = 0; i < TRIES; i++) {
      // The opening balance is that of this sequence if it is the same before and after.
      long sequence = ledger.ledger().getSequence();
      BookedBalance again = ledger.bookedBalance(account, justBefore);
      if (again.equals(opening)) {
        return new BookedStatement(
            Proposals.accountId(account),
            opening.asset(),
            opening.balance(),
            sorted(ledger, query(account, start, end), sequence, progress));
      }
      opening = again;
    }
    throw new CommandException(
        "the opening balance keeps changing, as transactions are being booked before the period; try again later");
  }

  StatementLines.Balances addTo(StatementLines lines) {
    BigDecimal balance = opening;
    for (Transaction transaction : transactions) {
      BigDecimal change = requireNonNull(Effect.on(accountId, transaction.proto())).balance();
      balance = balance.add(change);
      lines.add(
          new StatementLines.Line(
              transaction, transaction.counterparties(accountId), change, balance, ""));
    }
    return new StatementLines.Balances(opening, balance);
  }

  private static TransactionQuery query(
      String account, @Nullable Instant start, @Nullable Instant end) {
    TransactionQuery query = TransactionQuery.all().account(account).byEffectiveDate();
    query = start == null ? query : query.from(start);
    return end == null ? query : query.before(end);
  }

  private static List<Transaction> sorted(
      LedgerClient ledger, TransactionQuery query, long sequence, LongConsumer progress) {
    long mostBytes = Runtime.getRuntime().maxMemory() / 16;
    List<Transaction> found = new ArrayList<>();
    long bytes = 0;
    Iterator<Transaction> all =
        ledger.findTransactions(query).takeWhile(next -> next.sequence() <= sequence).iterator();
    while (all.hasNext()) {
      Transaction next = all.next();
      bytes += next.proto().getSerializedSize();
      if (bytes > mostBytes) {
        throw new CommandException(
            "the period has more than "
                + found.size()
                + " lines, which is too many to sort by date; take a shorter one, or give Java more heap");
      }
      found.add(next);
      progress.accept(found.size());
    }
    found.sort(Comparator.comparing(Transaction::effectiveAt));
    return found;
  }
}
