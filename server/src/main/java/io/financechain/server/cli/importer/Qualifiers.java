package io.financechain.server.cli.importer;

import com.google.common.base.Splitter;
import io.financechain.format.Proposals;
import io.financechain.server.cli.importer.Heading.Rank;
import io.financechain.server.cli.importer.Row.Cell;
import io.financechain.server.cli.importer.Row.Form;
import io.financechain.server.refusal.Refusal;
import io.financechain.v1.Transaction;
import java.math.BigDecimal;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Finds the cells that are not posted, and yet may change what their row means. */
final class Qualifiers {
  /** What a column is about, and the {@link Heading#word}s that say so. The first counts. */
  private enum Topic {
    STATUS(
        ".*(status|statut|estado)|(payment|transaction|txn|order|payout)?(state|result|outcome)"),
    DIRECTION(
        ".*direction|debit(or)?credit.*|credit(or)?debit.*|(dc|cd|drcr|crdr)(ind|indicator|flag)?"
            + "|cdtdbtind|sign|side|inout|flow|sollhaben"),
    WITHHOLDING(
        "(is|was)?((cancell?ed|voided|deleted|reversed|refunded|rejected|declined|failed)(at|on|date)?"
            + "|cancel|void|reversal|storno|skip|skipped|ignore|excluded?|hold|onhold|blocked|test"
            + "|draft|pending|duplicate|disputed|negative|paid|alreadypaid|donotpay|error|dryrun)"),
    APPROVAL(
        "(is)?(approved|approval|authori[sz]ed|confirmed|pay|topay|included?|active|valid|enabled"
            + "|success|successful|completed|settled|livemode)"),
    CURRENCY(".*(currency|ccy)(code|name|symbol)?|coin|denomination"),
    SURCHARGE(
        ".*(fees?|commission|discount|surcharge|deductions?|withholding|adjustment)(amount)?(usd|eur|gbp)?"
            + "|(charges?|tax|vat|refund)(amount)?"),
    DEBIT("debits?(amount)?"),
    CREDIT("credits?(amount)?"),
    AMOUNT(".*amount.*|net|gross|netpay|cents"),
    FACTOR("(exchange|fx|conversion)rate|multiplier|scale|exponent|units?"),
    ELSEWHERE("ledger|legs"),
    /** Why a row is paid may well be that something else failed. */
    REASON(".*reason|"),
    NOTE(".*");

    @SuppressWarnings("ImmutableEnumChecker") // A pattern does not change.
    final Pattern words;

    Topic(String words) {
      this.words = Pattern.compile(words);
    }
  }

  private static final Set<String> TO_BE_PAID =
      words(
          "approved authorised authorized ready readytopay pay topay tobepaid payable due unpaid new"
              + " open");
  private static final Set<String> WENT_THROUGH =
      words(
          "completed complete success successful succeeded settled cleared booked processed done");
  private static final Set<String> YES =
      words("yes y true t 1 x ok ja oui si active valid confirmed accepted verified");
  private static final Set<String> NO = words("no n false f 0 nein non none null na");
  private static final Set<String> NOT_TO_BE_PAID =
      words("failed cancelled canceled declined rejected void voided donotpay dontpay alreadypaid");
  private static final Set<String> IN =
      words("credit cr c crdt in incoming inbound deposit + 1 +1");
  private static final Set<String> OUT =
      words("debit dr d dbit out outgoing outbound withdraw withdrawal - -1");
  private static final Pattern REGION = Pattern.compile("[A-Z]{2}|NSW|VIC|QLD|TAS|ACT");
  private static final Pattern ZERO =
      Pattern.compile("[^1-9\\p{L}]*|[A-Z]{3} ?[0.,]+|[0.,]+ ?[A-Z]{3}");
  private static final int MAX_COLUMNS = 1024;

  /** What is known of a column from the rows so far. */
  private static final class Seen {
    final Topic topic;
    long blankLine;
    boolean filled;
    boolean toBePaid;
    boolean wentThrough;

    Seen(String word) {
      Topic found = Topic.NOTE;
      for (Topic each : Topic.values()) {
        if (found == Topic.NOTE && word.length() < 64 && each.words.matcher(word).matches()) {
          found = each;
        }
      }
      topic = found;
    }
  }

  private final Map<String, Seen> columns = new HashMap<>();
  private final DecimalMark mark;
  private final Doubts doubts;

  Qualifiers(DecimalMark mark, Doubts doubts) {
    this.mark = mark;
    this.doubts = doubts;
  }

  void check(Row row, Payment payment) {
    if (columns.size() > MAX_COLUMNS) {
      columns.clear();
    }
    for (Cell cell : row.others()) {
      Heading heading = cell.heading();
      Seen seen = columns.computeIfAbsent(heading.text(), text -> new Seen(heading.word()));
      if (cell.text().isEmpty()) {
        seen.blankLine = seen.blankLine == 0 ? row.line() : seen.blankLine;
      } else {
        seen.filled = true;
        String cause =
            heading.rank() == Rank.USUAL ? asRival(cell, payment) : asNote(cell, seen, payment);
        if (cause != null) {
          doubt(row.line(), heading, "has " + Refusal.quote(cell.text()) + ", " + cause);
        }
      }
      if (seen.filled
          && seen.blankLine > 0
          && (seen.topic == Topic.APPROVAL
              || (seen.topic == Topic.STATUS && !heading.word().equals("state")))) {
        doubt(
            seen.blankLine,
            heading,
            "is empty here and not elsewhere, so this row may not be one to pay");
        seen.blankLine = 0;
      }
    }
  }

  /** Judges a second column for what another one gives. */
  private @Nullable String asRival(Cell cell, Payment payment) {
    Column column = cell.heading().column();
    String text = cell.text();
    if (column == null || !RowReader.needs(payment.type(), column)) {
      return null;
    }
    boolean agrees =
        switch (column) {
          case TYPE -> Payment.type(text) == payment.type();
          case ORIGIN -> Proposals.accountId(text).equals(payment.origin());
          case DESTINATION -> Proposals.accountId(text).equals(payment.destination());
          case AMOUNT ->
              isTheAmount(cell, payment)
                  && (cell.heading().currency().isEmpty()
                      || isTheAsset(cell.heading().currency(), payment));
          default -> isTheAsset(text, payment);
        };
    if (agrees) {
      return null;
    }
    return column == Column.ASSET && payment.asset().isEmpty()
        ? "which is not the code of an asset"
        : "but two columns are the " + column + ", and they differ";
  }

  private @Nullable String asNote(Cell cell, Seen seen, Payment payment) {
    String text = cell.text();
    String word = text.length() > 32 || seen.topic == Topic.REASON ? "?" : Heading.word(text);
    boolean isIn = payment.type() == Transaction.Type.DEPOSIT;
    boolean isOut = payment.type() == Transaction.Type.WITHDRAW;
    String unpaid = "so this row may not be one to pay";
    String amiss = "which may change the amount, and is not posted";
    String backwards = "which may turn the payment round, and is not posted";
    return switch (seen.topic) {
      case STATUS -> saysToPay(cell, word, seen) ? null : unpaid;
      case DIRECTION -> {
        String sign = text.matches("[+-]1?") ? text : word;
        yield (!isOut && IN.contains(sign)) || (!isIn && OUT.contains(sign)) ? null : backwards;
      }
      case WITHHOLDING -> NO.contains(word) || text.equals("-") ? null : unpaid;
      case APPROVAL -> YES.contains(word) || TO_BE_PAID.contains(word) ? null : unpaid;
      case CURRENCY -> isTheAsset(text, payment) ? null : "which may be the row's currency";
      case SURCHARGE -> ZERO.matcher(text).matches() || NO.contains(word) ? null : amiss;
      case DEBIT, CREDIT ->
          ZERO.matcher(text).matches()
                  || (isTheAmount(cell, payment) && !(seen.topic == Topic.DEBIT ? isIn : isOut))
              ? null
              : backwards;
      case AMOUNT -> isTheAmount(cell, payment) ? null : amiss;
      case FACTOR -> text.matches("1([.,]0+)?") || isTheAsset(text, payment) ? null : amiss;
      case ELSEWHERE -> "which may say where the row belongs, and is not posted";
      case REASON -> null;
      case NOTE -> {
        Transaction.Type type = cell.heading().column() == Column.TYPE ? Payment.type(text) : null;
        if (type != null && type != payment.type()) {
          yield "but two columns are the type, and they differ";
        }
        yield NOT_TO_BE_PAID.contains(word) ? unpaid : null;
      }
    };
  }

  /** Beside rows that are still to be paid, those that went through have been. */
  private static boolean saysToPay(Cell cell, String word, Seen seen) {
    if (cell.heading().word().equals("state") && REGION.matcher(cell.text()).matches()) {
      return true;
    }
    seen.toBePaid |= TO_BE_PAID.contains(word);
    seen.wentThrough |= WENT_THROUGH.contains(word);
    return YES.contains(word)
        || (TO_BE_PAID.contains(word) && !seen.wentThrough)
        || (WENT_THROUGH.contains(word) && !seen.toBePaid);
  }

  private boolean isTheAmount(Cell cell, Payment payment) {
    BigDecimal amount = (cell.form() == Form.NUMBER ? DecimalMark.POINT : mark).read(cell.text());
    return amount != null && amount.compareTo(payment.amount()) == 0;
  }

  private static boolean isTheAsset(String text, Payment payment) {
    return text.equalsIgnoreCase(payment.asset())
        || Currencies.meanings(text).contains(payment.asset());
  }

  private void doubt(long line, Heading heading, String cause) {
    String name = heading.text();
    doubts.add(
        line,
        "the column " + Refusal.quote(name) + " " + cause,
        "mend or remove the row",
        "--ignore-column "
            + (name.matches("[\\w.]+") ? name : "'" + name.replace("'", "'\\''") + "'"));
  }

  private static Set<String> words(String list) {
    return Set.copyOf(Splitter.on(' ').splitToList(list));
  }
}
