package io.financechain.server.cli.importer;

import com.google.common.base.Ascii;
import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import java.text.Normalizer;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What a column's heading, or the name of a JSON member, says of its cells.
 *
 * @param word the heading in small letters and digits alone; empty if it is to be ignored
 * @param currency the code or symbol in the heading of an amount, or empty
 */
record Heading(String text, String word, @Nullable Column column, Rank rank, String currency) {
  /** How surely a heading names its column. Of two for one column, the later here counts. */
  enum Rank {
    NONE,
    /** A word with other uses, such as source. Beside a surer heading it is a note. */
    LOOSE,
    /** Beside a surer heading it must agree with that. */
    USUAL,
    /** The rows' keys rest on these, so there can never be another. */
    OWN
  }

  private static final CharMatcher FILLERS = CharMatcher.whitespace().or(CharMatcher.anyOf("_-"));
  private static final Pattern NO_LETTER = Pattern.compile("[^\\p{L}\\p{N}]");
  private static final String SIGN = "(?<sign>[a-z]{3}|[a-z]{0,3}\\p{Sc})";
  private static final List<Pattern> AMOUNT_WITH_CURRENCY =
      List.of(
          Pattern.compile("(?i)(?<name>.*?\\p{L})[ _(\\[/,:-]*(?:in[ _])?" + SIGN + "[ )\\]]*"),
          Pattern.compile("(?i)" + SIGN + "[ _-]*(?<name>.+)"));
  private static final Pattern UNIT = Pattern.compile("[\\p{Sc}%‰]");
  private static final Pattern ACCOUNT_ENDING =
      Pattern.compile("(?<=.)(account|acct|wallet)?(id|no|number)?$");

  private static final Map<String, Column> OWN =
      names(
          Map.of(
              Column.TYPE, "type",
              Column.ORIGIN, "origin from",
              Column.DESTINATION, "destination to",
              Column.AMOUNT, "amount",
              Column.IDEMPOTENCY_KEY, "idempotencykey",
              Column.ASSET, "asset currency",
              Column.METADATA, "metadata"));
  private static final Map<String, Column> USUAL =
      names(
          Map.of(
              Column.TYPE,
              "type transactiontype txtype txntype transtype eventtype operationtype entrytype",
              Column.ORIGIN,
              "origin from payer payor sender debtor originator remitter paidby sourceaccount"
                  + " sourceaccountid debitaccount",
              Column.DESTINATION,
              "destination to dest payee beneficiary recipient receiver creditor payto paidto"
                  + " targetaccount targetaccountid creditaccount",
              Column.AMOUNT,
              "amount amt paymentamount transactionamount transferamount txnamount value betrag"
                  + " montant importe importo bedrag",
              Column.ASSET,
              "asset currency ccy cur curr currencycode ccycode currcode curcode currencyiso"
                  + " currencyisocode isocurrency isocurrencycode iso4217 currencyid assetcode"
                  + " assetid paymentcurrency transactioncurrency txncurrency amountcurrency"
                  + " wahrung waehrung devise moneda moeda divisa waluta"));
  private static final Map<String, Column> LOOSE =
      names(
          Map.of(
              Column.TYPE,
              "kind action operation event typ tipo paymenttype",
              Column.ORIGIN,
              "source src",
              Column.DESTINATION,
              "target dst account accountid accountno accountnumber",
              Column.AMOUNT,
              "sum",
              Column.ASSET,
              "valuta"));

  static Heading of(String text, Choices choices) {
    String word = text.matches("[+-]/?[+-]|±") ? "sign" : word(text);
    if (choices.ignoredColumns().stream().anyMatch(name -> isSame(name, text))) {
      return new Heading(text, "", null, Rank.NONE, "");
    }
    Column own = OWN.get(Ascii.toLowerCase(FILLERS.removeFrom(text)));
    if (own != null) {
      return new Heading(text, word, own, Rank.OWN, "");
    }
    for (Pattern form : AMOUNT_WITH_CURRENCY) {
      Matcher parts = form.matcher(text.length() > 64 ? "" : text);
      if (parts.matches()
          && USUAL.get(word(parts.group("name"))) == Column.AMOUNT
          && Currencies.isSign(parts.group("sign"))) {
        return new Heading(
            text, word, Column.AMOUNT, Rank.USUAL, Ascii.toUpperCase(parts.group("sign")));
      }
    }
    if (UNIT.matcher(text).find()) {
      return new Heading(text, word, null, Rank.NONE, "");
    }
    Column party = USUAL.get(ACCOUNT_ENDING.matcher(word).replaceFirst(""));
    Column usual = party == Column.ORIGIN || party == Column.DESTINATION ? party : USUAL.get(word);
    if (usual != null) {
      return new Heading(text, word, usual, Rank.USUAL, "");
    }
    Column loose = LOOSE.get(word);
    return new Heading(text, word, loose, loose == null ? Rank.NONE : Rank.LOOSE, "");
  }

  /** Returns text in small letters and digits alone, without accents. */
  static String word(String text) {
    return NO_LETTER
        .matcher(Normalizer.normalize(text, Normalizer.Form.NFD))
        .replaceAll("")
        .toLowerCase(Locale.ROOT);
  }

  /** Returns whether it names the one account of a deposit or a withdrawal. */
  boolean isEitherAccount() {
    return rank == Rank.LOOSE && word.startsWith("account");
  }

  static boolean isSame(String name, String heading) {
    return FILLERS.removeFrom(name).equalsIgnoreCase(FILLERS.removeFrom(heading));
  }

  private static Map<String, Column> names(Map<Column, String> lists) {
    Map<String, Column> names = new HashMap<>();
    lists.forEach(
        (column, list) -> Splitter.on(' ').split(list).forEach(name -> names.put(name, column)));
    return Map.copyOf(names);
  }
}
