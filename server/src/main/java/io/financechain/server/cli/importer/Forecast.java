package io.financechain.server.cli.importer;

import static io.financechain.v1.ErrorReason.ACCOUNT_NOT_FOUND;
import static io.financechain.v1.ErrorReason.IDEMPOTENCY_KEY_REUSED;
import static io.financechain.v1.ErrorReason.INSUFFICIENT_FUNDS;
import static io.financechain.v1.ErrorReason.INVALID_AMOUNT;
import static io.financechain.v1.ErrorReason.PERMISSION_DENIED;
import static io.financechain.v1.ErrorReason.SAME_ACCOUNT;

import io.financechain.server.cli.importer.Lookups.KeyState;
import io.financechain.server.ledger.Decision;
import io.financechain.server.ledger.KeyUse;
import io.financechain.server.ledger.Rules;
import io.financechain.server.refusal.Refusal;
import io.financechain.v1.Transaction;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Runs the ledger's own rules over a file, on a copy of its accounts, and writes nothing. */
public final class Forecast {
  private static final int MAX_REPEATED_KEYS = 50_000;
  private static final int USUAL_SCALE = 2;

  private final CheckedFile file;
  private final Lookups lookups;
  private final Preflight preflight;
  private final TrialBooks books;
  private final Tally tally = new Tally();
  private final long nowMicros = TimeUnit.MILLISECONDS.toMicros(System.currentTimeMillis());

  /** What the file's own rows would leave under the keys that several of them have. */
  private final Map<String, KeyState> repeated = new HashMap<>();

  private boolean doubtsSigns;
  private long partlyChecked;
  private String firstOddity = "";

  public Forecast(CheckedFile file, Lookups lookups, Preflight preflight) {
    this.file = file;
    this.lookups = lookups;
    this.preflight = preflight;
    this.books = new TrialBooks(lookups);
  }

  /** Returns what a real run would do if the ledger stayed as it is. */
  public Tally run() throws IOException {
    file.read(
        preflight.keyPrefix(),
        rows -> {
          books.load(rows);
          Map<String, KeyState> keys =
              lookups.keys(
                  rows.stream()
                      .filter(row -> row.hasOwnKey() || preflight.wasSent())
                      .map(KeyedRow::key)
                      .toList());
          rows.forEach(row -> foresee(row, repeated.getOrDefault(row.key(), keys.get(row.key()))));
        });
    if (!lookups.mayRead() || books.hasForgotten()) {
      tally.loseCountOfOpened();
    }
    return tally;
  }

  /** Adds a doubt for each amount whose currency is not that of its accounts. */
  void checkSigns() throws IOException {
    doubtsSigns = true;
    run();
  }

  /** Returns what {@link #run} could not find out, in sentences. */
  public List<String> limits() {
    List<String> limits = new ArrayList<>();
    if (!lookups.mayRead()) {
      limits.add(
          (lookups.hasServer() ? "This token may not read" : "No server was asked")
              + ", so only the file was checked: not its accounts, their assets and funds, nor"
              + " what was posted before.");
    } else if (partlyChecked > 0) {
      limits.add(partlyChecked + " rows name accounts that this token may not read.");
    }
    if (!firstOddity.isEmpty()) {
      limits.add(firstOddity);
    }
    if (books.hasForgotten()) {
      limits.add("The file has too many accounts to follow, so funds were not checked throughout.");
    }
    limits.add(
        "A dry run cannot know the token's scopes, nor what others will post before the real run.");
    return limits;
  }

  private void foresee(KeyedRow row, @Nullable KeyState key) {
    Payment payment = row.payment();
    String asset = books.assetOf(payment);
    if (key != null && key.isPaid()) {
      Transaction paid = key.transaction();
      if (paid == null || row.isPaidBy(paid)) {
        tally.addAlreadyApplied(row, paid == null ? asset : paid.getLegs(0).getAsset());
        if (paid != null && !payment.hasDateOf(paid)) {
          tally.addOtherDate();
        }
      } else {
        tally.addRefused(
            row, asset, IDEMPOTENCY_KEY_REUSED + ": its key was used for another request");
      }
      return;
    }
    if (key != null
        && !key.refusedWith().isEmpty()
        && !key.refusedWith().equals(INVALID_AMOUNT.name())) {
      tally.addRefused(
          row, asset, key.refusedWith() + ": its key was refused before, and that stands");
      return;
    }
    if (doubtsSigns) {
      checkSign(row);
    }
    Refusal refusal = decide(row, asset);
    if (refusal == null) {
      tally.addApplied(row, asset);
    } else {
      tally.addRefused(row, asset, refusal.reason() + ": " + refusal.message());
    }
    if (row.hasOwnKey()
        && file.repeatedKeys.repeats(row.key())
        && repeated.size() < MAX_REPEATED_KEYS
        && (refusal == null || KeyUse.usesUp(refusal.reason()))) {
      Transaction.Builder made = payment.proposal().toBuilder();
      made.getLegsBuilder(0).setAsset(asset);
      repeated.put(
          row.key(),
          refusal == null
              ? new KeyState(true, made.build(), "")
              : new KeyState(false, null, refusal.reason().name()));
    }
  }

  private @Nullable Refusal decide(KeyedRow row, String asset) {
    Payment payment = row.payment();
    if (!payment.origin().isEmpty() && !lookups.covers(payment.origin())) {
      return Refusal.ofAccount(PERMISSION_DENIED, payment.origin(), "is not among this token's");
    }
    partlyChecked += payment.accounts().stream().allMatch(books::isSeen) ? 0 : 1;
    if (!books.standInFor(payment, asset)) {
      noteOddity(row, asset);
      return payment.origin().equals(payment.destination())
          ? Refusal.ofAccount(SAME_ACCOUNT, payment.origin(), "is both origin and destination")
          : null;
    }
    Decision decision = Rules.decide(payment.forRules(), books, nowMicros);
    if (decision instanceof Decision.Refused refused) {
      Refusal refusal = refused.refusal();
      boolean restsOnEarlierRows =
          refusal.reason() == INSUFFICIENT_FUNDS || refusal.reason() == ACCOUNT_NOT_FOUND;
      return restsOnEarlierRows && books.hasForgotten() ? null : refusal;
    }
    if (books.apply(((Decision.Approved) decision).change().legs().get(0))) {
      tally.addOpened();
    }
    return null;
  }

  private void noteOddity(KeyedRow row, String asset) {
    if (!firstOddity.isEmpty()) {
      return;
    }
    if (!asset.isEmpty()) {
      firstOddity =
          "Line %s is refused unless the ledger has defined %s.".formatted(row.row().line(), asset);
    } else if (row.payment().amount().stripTrailingZeros().scale() > USUAL_SCALE) {
      firstOddity =
          "Line %s is refused unless its asset has as many decimal places as %s."
              .formatted(row.row().line(), row.payment().amount().toPlainString());
    }
  }

  private void checkSign(KeyedRow keyed) {
    Row row = keyed.row();
    Payment payment = keyed.payment();
    if (row.signs().isEmpty()) {
      return;
    }
    String held = books.assetOfAccounts(payment);
    String asset = held.isEmpty() ? books.assetOf(payment) : held;
    String sign = row.signAgainst(asset);
    if (sign != null && (!held.isEmpty() || payment.asset().isEmpty())) {
      String against =
          asset.isEmpty()
              ? "this token may not read which asset its accounts hold"
              : (held.isEmpty() ? "the ledger's default asset is " : "its account holds ") + asset;
      file.doubts()
          .add(
              row.line(),
              "the amount is in " + sign + ", but " + against,
              "mend the row or name its asset in a column currency",
              RowChecks.CURRENCY_FLAG);
    }
  }
}
