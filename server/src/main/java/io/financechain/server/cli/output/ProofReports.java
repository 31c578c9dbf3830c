package io.financechain.server.cli.output;

import com.google.protobuf.util.Timestamps;
import io.financechain.client.Seal;
import io.financechain.client.SealedBalance;
import io.financechain.client.StatementSummary;
import io.financechain.client.Transaction;
import io.financechain.server.json.Json;
import io.financechain.server.refusal.Refusal;
import io.financechain.v1.StatementPeriod;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** Prints what the proof of a statement or of a balance shows, and what it does not. */
public final class ProofReports {
  private ProofReports() {}

  public static String text(StatementSummary statement) {
    List<String> lines = new ArrayList<>();
    StatementPeriod period = statement.period().orElse(null);
    lines.add(
        "Verified the %sstatement of account %s in ledger %s: %s, closing balance %s %s, in the checkpoint of %s transactions."
            .formatted(
                period == null ? "" : "complete ",
                Refusal.quote(statement.accountId()),
                statement.tree().ledgerId(),
                statement.firstHeight().isEmpty()
                    ? "no block"
                    : "blocks "
                        + statement.firstHeight().getAsLong()
                        + " to "
                        + statement.lastHeight(),
                statement.closingBalance().toPlainString(),
                statement.asset(),
                statement.tree().size()));
    lines.add(
        period == null
            ? "It does not show that it is complete: lines may be missing at either end, so that balance may be stale. 'statement --complete' makes a proof that does."
            : "No line is missing from %s up to but without %s."
                .formatted(
                    period.hasStartTime()
                        ? Timestamps.toString(period.getStartTime())
                        : "the account's opening",
                    Timestamps.toString(period.getEndTime())));
    long consentFrom = statement.consentCheckedFrom().orElse(0);
    if (consentFrom != 1) {
      lines.add(
          "It does not show whether the account had an owner key%s, and so whether its owner agreed to any debit there."
              .formatted(consentFrom == 0 ? "" : " before block " + consentFrom));
    }
    if (!statement.showsDefaultAsset()) {
      lines.add(
          "It does not show the header's default asset, which only an account's first block is tied to.");
    }
    statement.recoveries().forEach(recovery -> lines.add(AuditReports.recovery(recovery.proto())));
    return safe(lines);
  }

  public static String json(StatementSummary statement) {
    return Terminal.safe(
        "{\"valid\":true,\"ledger_id\":%s,\"size\":\"%s\",\"account_id\":%s,\"first_height\":\"%s\",\"last_height\":\"%s\",\"balance\":%s,\"complete\":%s,\"period\":%s,\"consent_checked_from\":\"%s\",\"recoveries\":%s}"
            .formatted(
                Json.quote(statement.tree().ledgerId()),
                statement.tree().size(),
                Json.quote(statement.accountId()),
                statement.firstHeight().orElse(0),
                statement.lastHeight(),
                Json.quote(statement.closingBalance().toPlainString()),
                statement.period().isPresent(),
                statement.period().map(Json::print).orElse("null"),
                statement.consentCheckedFrom().orElse(0),
                AuditReports.array(statement.recoveries().stream().map(Transaction::proto))));
  }

  public static String text(SealedBalance balance) {
    Seal seal = balance.seal();
    List<String> lines = new ArrayList<>();
    lines.add(
        "Verified the balance of account %s in ledger %s: %s %s as of %s, among the %s accounts of the seal in transaction %s."
            .formatted(
                Refusal.quote(balance.accountId()),
                balance.proto().getHeader().getLedgerId(),
                balance.proto().getBlock().getBalance(),
                balance.proto().getBlock().getAsset(),
                Timestamps.toString(seal.proto().getAsOfTime()),
                seal.accounts(),
                seal.sequence()));
    seal.totals().forEach(total -> lines.add(AuditReports.text(total)));
    lines.add(
        "It does not show what came later. Only an audit shows that the seal's totals are right.");
    return safe(lines);
  }

  public static String json(SealedBalance balance) {
    return Terminal.safe(
        "{\"valid\":true,\"ledger_id\":%s,\"account_id\":%s,\"balance\":%s,\"asset\":%s,\"seal\":%s}"
            .formatted(
                Json.quote(balance.proto().getHeader().getLedgerId()),
                Json.quote(balance.accountId()),
                Json.quote(balance.proto().getBlock().getBalance()),
                Json.quote(balance.proto().getBlock().getAsset()),
                Json.print(balance.seal().proto())));
  }

  private static String safe(List<String> lines) {
    return lines.stream().map(Terminal::safe).collect(Collectors.joining(System.lineSeparator()));
  }
}
