package io.financechain.server.cli.output;

import com.google.protobuf.Message;
import com.google.protobuf.util.Timestamps;
import io.financechain.client.LedgerException;
import io.financechain.client.OutcomeUnknownException;
import io.financechain.format.TreeHead;
import io.financechain.server.audit.Report;
import io.financechain.server.audit.StatementFile;
import io.financechain.server.json.Json;
import io.financechain.server.ledger.Totals;
import io.financechain.server.query.TotalsQueries;
import io.financechain.server.refusal.Refusal;
import io.financechain.v1.Transaction;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Prints what an audit found. */
public final class AuditReports {
  private AuditReports() {}

  public static String text(Report report, @Nullable TreeHead since) {
    TreeHead tree = report.tree();
    List<String> lines = new ArrayList<>();
    lines.add(
        "Verified ledger %s: %s transactions, %s accounts."
            .formatted(tree.ledgerId(), tree.size(), report.accounts()));
    lines.add("Root hash " + rootHash(tree));
    for (Totals totals : report.totals()) {
      lines.add(
          "%s: in %s, out %s, sum of balances %s"
              .formatted(
                  totals.asset(),
                  totals.in().toPlainString(),
                  totals.out().toPlainString(),
                  totals.balances().toPlainString()));
    }
    if (since != null) {
      lines.add("It extends the earlier checkpoint of " + since.size() + " transactions.");
    }
    for (Transaction recovery : report.recoveries()) {
      lines.add(
          "Owner key recovery: transaction %s replaced the key of account %s without its signature, at %s, by actor %s."
              .formatted(
                  recovery.getSequence(),
                  Refusal.quote(recovery.getAccount().getAccountId()),
                  Timestamps.toString(recovery.getTime()),
                  Refusal.quote(recovery.getActor())));
    }
    return String.join(System.lineSeparator(), lines);
  }

  public static String json(Report report) {
    TreeHead tree = report.tree();
    return "{\"valid\":true,\"ledger_id\":%s,\"size\":\"%s\",\"root_hash\":\"%s\",\"accounts\":\"%s\",\"totals\":%s,\"recoveries\":%s}"
        .formatted(
            Json.quote(tree.ledgerId()),
            tree.size(),
            rootHash(tree),
            report.accounts(),
            array(report.totals().stream().map(TotalsQueries::message)),
            array(report.recoveries().stream()));
  }

  public static String failure(String cause) {
    return "{\"valid\":false,\"error\":" + Json.quote(cause) + "}";
  }

  private static String array(Stream<? extends Message> messages) {
    return messages.map(Json::print).collect(Collectors.joining(",", "[", "]"));
  }

  private static String rootHash(TreeHead tree) {
    return Base64.getEncoder().encodeToString(tree.rootHash().toByteArray());
  }

  public static String failure(LedgerException failure) {
    String key =
        failure instanceof OutcomeUnknownException unknown
            ? ",\"idempotency_key\":" + Json.quote(unknown.idempotencyKey())
            : "";
    String reason = key.isEmpty() ? failure.reason().name() : "OUTCOME_UNKNOWN";
    return "{\"error\":{\"reason\":\""
        + reason
        + "\",\"message\":"
        + Json.quote(String.valueOf(failure.getMessage()))
        + key
        + "}}";
  }

  public static String text(StatementFile.Summary statement) {
    return Terminal.safe(
        "Verified the statement of account %s in ledger %s: blocks %s to %s, closing balance %s %s, in the checkpoint of %s transactions."
            .formatted(
                Refusal.quote(statement.last().getAccountId()),
                statement.tree().ledgerId(),
                statement.first().getHeight(),
                statement.last().getHeight(),
                statement.last().getBalance(),
                statement.last().getAsset(),
                statement.tree().size()));
  }

  public static String json(StatementFile.Summary statement) {
    return Terminal.safe(
        "{\"valid\":true,\"ledger_id\":%s,\"size\":\"%s\",\"account_id\":%s,\"first_height\":\"%s\",\"last_height\":\"%s\",\"balance\":%s}"
            .formatted(
                Json.quote(statement.tree().ledgerId()),
                statement.tree().size(),
                Json.quote(statement.last().getAccountId()),
                statement.first().getHeight(),
                statement.last().getHeight(),
                Json.quote(statement.last().getBalance())));
  }
}
