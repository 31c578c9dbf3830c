package io.financechain.server.cli.output;

import com.google.protobuf.Message;
import com.google.protobuf.util.Timestamps;
import io.financechain.client.LedgerException;
import io.financechain.client.OutcomeUnknownException;
import io.financechain.client.RefusedException;
import io.financechain.format.TreeHead;
import io.financechain.server.audit.Report;
import io.financechain.server.json.Json;
import io.financechain.server.ledger.Totals;
import io.financechain.server.query.TotalsQueries;
import io.financechain.server.refusal.Refusal;
import io.financechain.v1.Checkpoint;
import io.financechain.v1.SealTotal;
import io.financechain.v1.Transaction;
import java.nio.file.Path;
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
    report.recoveries().forEach(recovery -> lines.add(recovery(recovery)));
    report.warnings().forEach(warning -> lines.add(warning(warning)));
    return String.join(System.lineSeparator(), lines);
  }

  public static String recovery(Transaction recovery) {
    return "Owner key recovery: transaction %s replaced the key of account %s without its signature, at %s, by actor %s."
        .formatted(
            recovery.getSequence(),
            Refusal.quote(recovery.getAccount().getAccountId()),
            Timestamps.toString(recovery.getTime()),
            Refusal.quote(recovery.getActor()));
  }

  public static String warning(String warning) {
    return "Warning: " + warning + ".";
  }

  public static String text(SealTotal total) {
    return "%s: positive balances %s, negative balances %s"
        .formatted(total.getAsset(), total.getPositive(), total.getNegative());
  }

  public static String howToCheck(Path file, Checkpoint checkpoint) {
    boolean isCosigned =
        checkpoint.getNote().lines().filter(line -> line.startsWith("— ")).count() > 1;
    return "Wrote %1$s. Check it with: financechain verify %1$s --key %2$s%3$s"
        .formatted(file, checkpoint.getVerifierKey(), isCosigned ? " --witness-policy POLICY" : "");
  }

  public static String json(Report report) {
    TreeHead tree = report.tree();
    return "{\"valid\":true,\"ledger_id\":%s,\"size\":\"%s\",\"root_hash\":\"%s\",\"accounts\":\"%s\",\"totals\":%s,\"recoveries\":%s,\"warnings\":%s}"
        .formatted(
            Json.quote(tree.ledgerId()),
            tree.size(),
            rootHash(tree),
            report.accounts(),
            array(report.totals().stream().map(TotalsQueries::message)),
            array(report.recoveries().stream()),
            report.warnings().stream().map(Json::quote).collect(Collectors.joining(",", "[", "]")));
  }

  public static String failure(String cause) {
    return "{\"valid\":false,\"error\":" + Json.quote(cause) + "}";
  }

  static String array(Stream<? extends Message> messages) {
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
        + (failure instanceof RefusedException refused && refused.replayed()
            ? ",\"replayed\":true"
            : "")
        + "}}";
  }
}
