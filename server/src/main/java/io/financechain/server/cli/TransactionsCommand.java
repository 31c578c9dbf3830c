package io.financechain.server.cli;

import io.financechain.client.LedgerClient;
import io.financechain.client.Page;
import io.financechain.client.Transaction;
import io.financechain.client.TransactionQuery;
import io.financechain.server.cli.output.Format;
import io.financechain.server.cli.output.ProgressLine;
import io.financechain.server.cli.output.TransactionLines;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** `financechain transactions`. */
@Command(
    name = "transactions",
    description = "Lists the transactions that pass all the filters, as in --metadata order=42.")
final class TransactionsCommand implements Runnable {
  @Spec CommandSpec spec;

  @Option(
      names = {"--account", "--account-id"},
      paramLabel = "ACCOUNT",
      description = "Only those on this account's chain.")
  @Nullable String account;

  @Option(
      names = "--account-prefix",
      defaultValue = "",
      paramLabel = "PREFIX",
      description = "Only those on the chain of an account whose id starts so.")
  String accountPrefix;

  @Option(
      names = "--type",
      converter = Converters.TransactionType.class,
      paramLabel = "TYPE",
      description = "Such as deposit, refund or capture_hold.")
  io.financechain.v1.Transaction.@Nullable Type type;

  @Mixin PeriodOptions period;

  @Option(names = "--effective", description = "The period is one of effective dates.")
  boolean effective;

  @Option(
      names = "--min-amount",
      converter = Converters.Amount.class,
      paramLabel = "AMOUNT",
      description = "Only those with a leg or a hold of this much or more.")
  @Nullable BigDecimal minAmount;

  @Option(
      names = "--max-amount",
      converter = Converters.Amount.class,
      paramLabel = "AMOUNT",
      description = "Only those with a leg or a hold of this much or less.")
  @Nullable BigDecimal maxAmount;

  @Mixin MetadataFilter metadata;

  @Option(
      names = "--related-to",
      paramLabel = "SEQUENCE",
      description = "Only this transaction, and its captures, adjustments, refunds and reversal.")
  @Nullable Long relatedTo;

  @Option(names = "--newest-first", description = "Start at the journal's end.")
  boolean newestFirst;

  @Option(names = "--count", paramLabel = "N", description = "Stop after so many.")
  long count = Long.MAX_VALUE;

  @Option(
      names = "--format",
      defaultValue = "table",
      paramLabel = "FORMAT",
      description = "table, csv (a row for each leg) or json. Default: table")
  Format format;

  @Mixin ClientOptions client;

  @Override
  public void run() {
    period.check();
    TransactionQuery query = withMetadata(withPeriod(query()));
    client.call(
        ledger -> {
          print(ledger, query);
          return true;
        });
  }

  private void print(LedgerClient ledger, TransactionQuery query) {
    // Fetched first, so that a refusal is told before anything is printed.
    Page<Transaction> page = ClientOptions.await(ledger.findTransactionsAsync(query));
    TransactionLines lines =
        TransactionLines.of(
            client.json ? Format.JSON : format, spec.commandLine().getOut(), period.zone());
    try (ProgressLine progress =
        new ProgressLine(spec.commandLine().getErr(), "Searching, page %d")) {
      long left = count;
      for (long pages = 1; left > 0; pages++) {
        progress.accept(pages);
        if (!page.items().isEmpty()) {
          progress.wipe();
        }
        page.items().stream().limit(left).forEach(lines::add);
        left = page.hasNext() ? left - page.items().size() : 0;
        page = left > 0 ? ClientOptions.await(page.nextAsync()) : page;
      }
    }
    lines.end();
    if (!effective && (period.start() != null || period.end() != null) && !client.json) {
      spec.commandLine().getErr().println(PeriodOptions.BY_POSTING);
    }
  }

  private TransactionQuery query() {
    TransactionQuery query = TransactionQuery.all().accountPrefix(accountPrefix);
    query = account == null ? query : query.account(account);
    query = type == null ? query : query.type(type);
    query = minAmount == null ? query : query.minAmount(minAmount);
    query = maxAmount == null ? query : query.maxAmount(maxAmount);
    query = relatedTo == null ? query : query.relatedTo(relatedTo);
    return newestFirst ? query.newestFirst() : query;
  }

  private TransactionQuery withPeriod(TransactionQuery others) {
    Instant start = period.start();
    Instant end = period.end();
    TransactionQuery query = effective ? others.byEffectiveDate() : others;
    query = start == null ? query : query.from(start);
    return end == null ? query : query.before(end);
  }

  private TransactionQuery withMetadata(TransactionQuery others) {
    TransactionQuery query = others;
    for (Map.Entry<String, String> pair : metadata.pairs().entrySet()) {
      query = query.metadata(pair.getKey(), pair.getValue());
    }
    return query;
  }
}
