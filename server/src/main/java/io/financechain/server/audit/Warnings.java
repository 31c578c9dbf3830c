package io.financechain.server.audit;

import static java.util.Objects.requireNonNull;

import io.financechain.server.ledger.Asset;
import io.financechain.server.ledger.Assets;
import io.financechain.server.ledger.Hold;
import io.financechain.server.ledger.Kind;
import io.financechain.server.ledger.Transaction;
import io.financechain.server.refusal.Refusal;
import io.financechain.server.store.View;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;

/**
 * What the rules accept in a journal, though a server would hardly write it. None of it fails an
 * audit: a clock can jump, and the table of currencies differs between JDKs.
 */
public final class Warnings {
  private static final int MOST_KEPT = 100;

  /** A server expires a hold ahead of all other writes, also after it was down. */
  private static final long GRACE_MICROS = 60_000_000;

  private final List<String> kept = new ArrayList<>();
  private long dropped;

  /** That of the latest transaction which is no expiry. */
  private long lastWriteMicros;

  /** The open holds that were due before this have been reported. */
  private long reportedBeforeMicros;

  Warnings(Asset defaultAsset) {
    Asset currency = Assets.currency(defaultAsset.code());
    if (currency != null && !currency.equals(defaultAsset)) {
      add(
          "the header gives %s the scale %s, and ISO 4217 has %s"
              .formatted(currency.code(), defaultAsset.scale(), currency.scale()));
    }
  }

  /** Hears that a transaction is the first to use an asset which none has defined. */
  void firstUse(long sequence, Asset asset) {
    Asset currency = Assets.currency(asset.code());
    if (currency == null) {
      add(
          "transaction %s uses the asset %s, which was never defined and is no ISO 4217 currency"
              .formatted(sequence, asset.code()));
    } else if (!currency.equals(asset)) {
      add(
          "transaction %s gives %s the scale %s, and ISO 4217 has %s"
              .formatted(sequence, asset.code(), asset.scale(), currency.scale()));
    }
  }

  void passed(Transaction transaction) {
    Asset defined = transaction.change().asset();
    if (defined != null && Assets.currency(defined.code()) != null) {
      add(
          "transaction %s defines the ISO 4217 currency %s anew, with the scale %s"
              .formatted(transaction.sequence(), defined.code(), defined.scale()));
    }
    if (transaction.kind() != Kind.EXPIRE_HOLD) {
      lastWriteMicros = transaction.timeMicros();
      return;
    }
    Hold hold = requireNonNull(transaction.change().hold());
    if (hold.expiresAtMicros() >= reportedBeforeMicros
        && hold.expiresAtMicros() <= lastWriteMicros - GRACE_MICROS) {
      overdue(hold);
    }
  }

  /** Returns those since it was last asked. The view has all that has passed. */
  public List<String> take(View view) {
    long due = lastWriteMicros - GRACE_MICROS;
    if (due >= Math.max(reportedBeforeMicros, view.nextExpiryMicros())) {
      for (long id :
          view.holds()
              .due(Math.max(reportedBeforeMicros, view.nextExpiryMicros()), due, MOST_KEPT + 1)) {
        overdue(requireNonNull(requireNonNull(view.subject(id)).hold()));
      }
      reportedBeforeMicros = due + 1;
    }
    List<String> taken = new ArrayList<>(kept);
    if (dropped > 0) {
      taken.add("there are more than these " + MOST_KEPT);
    }
    kept.clear();
    dropped = 0;
    return taken;
  }

  private void overdue(Hold hold) {
    add(
        "hold %s of account %s was to expire at %s, and was still open at a write of %s"
            .formatted(
                hold.id(),
                Refusal.quote(hold.origin()),
                time(hold.expiresAtMicros()),
                time(lastWriteMicros)));
  }

  private static Instant time(long micros) {
    return Instant.EPOCH.plus(micros, ChronoUnit.MICROS);
  }

  private void add(String warning) {
    if (kept.size() < MOST_KEPT) {
      kept.add(warning);
    } else {
      dropped++;
    }
  }
}
