package io.financechain.server.cli.importer;

import io.financechain.client.KeyReusedException;
import io.financechain.client.LedgerClient;
import io.financechain.client.LedgerException;
import io.financechain.client.Outcome;
import io.financechain.client.Receipt;
import io.financechain.client.RefusedException;
import io.financechain.client.Write;
import io.financechain.server.cli.importer.Choices.Waiver;
import io.financechain.server.cli.importer.Lookups.KeyState;
import io.financechain.server.ledger.KeyUse;
import io.financechain.v1.ErrorReason;
import io.financechain.v1.Transaction;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Posts a file's rows, one batch after another: a row may spend what an earlier one brought.
 *
 * <p>The rows without keys of their own go singly, and with the record of unposted cells, until one
 * is paid. Metadata is part of a request, so the ledger itself tells another file with the same
 * keys from this one, also to a token that may not read, and before the rest is sent.
 */
public final class Posting {
  /** After this many such rows are refused they go in twos, and so on. */
  private static final int REFUSALS_FOR_ONE_MORE = 16;

  /** A row, as it was last sent, and what came of that. */
  private static final class Attempt {
    final KeyedRow row;
    Payment request;
    @Nullable Receipt receipt;
    @Nullable RefusedException refusal;

    /** What the ledger has under its key, if that was taken and the token may read. */
    @Nullable KeyState key;

    Attempt(KeyedRow row, Payment request) {
      this.row = row;
      this.request = request;
    }

    boolean keyIsTaken() {
      return refusal instanceof KeyReusedException;
    }

    @Nullable Transaction found() {
      return key == null ? null : key.transaction();
    }
  }

  private final CheckedFile file;
  private final RefusedRows rejects;
  private final LedgerClient ledger;
  private final Lookups lookups;
  private final AccountAssets assets;
  private final Preflight preflight;
  private final String record;
  private final Tally tally;

  /** Whether a row that could carry the record is paid. */
  private boolean recordIsPlaced;

  /** Whether the keys that come from the file are known to be those of this very file. */
  private boolean keysAreOurs;

  public Posting(
      CheckedFile file,
      Preflight preflight,
      RefusedRows rejects,
      LedgerClient ledger,
      Lookups lookups,
      Tally tally) {
    this.file = file;
    this.rejects = rejects;
    this.ledger = ledger;
    this.lookups = lookups;
    this.assets = new AccountAssets(lookups);
    this.preflight = preflight;
    this.record = preflight.record();
    this.keysAreOurs = preflight.recordIsKept() || file.choices.waives(Waiver.CHANGED_CELLS);
    this.tally = tally;
  }

  /**
   * Throws a {@link LedgerException} if it cannot go on, and a {@link BadFileException} if another
   * file has used its keys.
   */
  public void run(LongConsumer progress) throws IOException {
    file.read(
        preflight.keyPrefix(),
        rows -> {
          List<Attempt> batch = new ArrayList<>();
          int carriers = 0;
          for (KeyedRow row : rows) {
            boolean carries = !recordIsPlaced && canCarry(row);
            batch.add(new Attempt(row, carries ? row.payment().with(record) : row.payment()));
            if (carries && ++carriers > tally.refused() / REFUSALS_FOR_ONE_MORE) {
              post(batch);
              batch.clear();
              carriers = 0;
            }
          }
          post(batch);
          progress.accept(tally.done());
        });
  }

  private boolean canCarry(KeyedRow row) {
    return !row.hasOwnKey()
        && (record.isEmpty() || !row.payment().with(record).equals(row.payment()));
  }

  private void post(List<Attempt> batch) throws IOException {
    send(batch);
    explain(batch.stream().filter(Attempt::keyIsTaken).toList());
    for (Attempt attempt : batch) {
      if (opensAnAccount(attempt)) {
        tally.addOpened();
        assets.opened(attempt.request);
      }
    }
    List<String> posted = assets.of(batch.stream().map(attempt -> attempt.request).toList());
    for (int i = 0; i < batch.size(); i++) {
      count(batch.get(i), posted.get(i));
    }
  }

  private void send(List<Attempt> batch) {
    List<Write> writes =
        batch.stream().map(each -> each.request.write().key(each.row.key())).toList();
    List<Outcome> outcomes = Room.await(() -> ledger.batch(writes));
    for (int i = 0; i < batch.size(); i++) {
      LedgerException failure = outcomes.get(i).failure().orElse(null);
      if (failure != null && !(failure instanceof RefusedException)) {
        throw failure;
      }
      batch.get(i).refusal = (RefusedException) failure;
      batch.get(i).receipt = failure == null ? outcomes.get(i).receipt() : null;
    }
  }

  /**
   * Finds what took the keys of some rows. Each is sent again in the other ways that it may have
   * been sent before, which can post nothing, as its key is used up.
   */
  private void explain(List<Attempt> taken) {
    List<List<Payment>> ways = new ArrayList<>();
    for (Attempt attempt : taken) {
      List<Payment> others = new ArrayList<>(attempt.row.requests(record));
      others.remove(attempt.request);
      ways.add(others);
    }
    for (List<Attempt> again = next(taken, ways); !again.isEmpty(); again = next(taken, ways)) {
      send(again);
    }
    List<Attempt> unexplained = taken.stream().filter(Attempt::keyIsTaken).toList();
    Map<String, KeyState> keys =
        lookups.keys(unexplained.stream().map(attempt -> attempt.row.key()).toList());
    for (Attempt attempt : unexplained) {
      attempt.request = attempt.row.payment();
      attempt.key = keys.get(attempt.row.key());
    }
  }

  private static List<Attempt> next(List<Attempt> taken, List<List<Payment>> ways) {
    List<Attempt> again = new ArrayList<>();
    for (int i = 0; i < taken.size(); i++) {
      if (taken.get(i).keyIsTaken() && !ways.get(i).isEmpty()) {
        taken.get(i).request = ways.get(i).remove(0);
        again.add(taken.get(i));
      }
    }
    return again;
  }

  private void count(Attempt attempt, String asset) throws IOException {
    KeyedRow row = attempt.row;
    Transaction found = attempt.found();
    if (attempt.keyIsTaken() && !row.hasOwnKey()) {
      requireOurs(row, found);
    }
    if (found != null && row.isPaidBy(found)) {
      tally.addAlreadyApplied(row, found.getLegs(0).getAsset());
      noteDate(row.payment().hasDateOf(found));
    } else if (attempt.refusal != null) {
      refuse(attempt, attempt.refusal, asset);
      return;
    } else if (attempt.receipt != null && attempt.receipt.replayed()) {
      tally.addAlreadyApplied(row, asset);
      noteDate(Objects.equals(attempt.request.date(), row.payment().date()));
    } else {
      tally.addApplied(row, asset);
    }
    if (!recordIsPlaced && canCarry(row)) {
      recordIsPlaced = true;
      keysAreOurs = true;
    }
  }

  private void noteDate(boolean isTheRows) {
    if (!isTheRows) {
      tally.addOtherDate();
    }
  }

  /** A transaction with no record is this row's own, mended in a file of refused rows. */
  private void requireOurs(KeyedRow row, @Nullable Transaction found) {
    String kept = found == null ? "" : found.getMetadataOrDefault(UnpostedCells.NAME, "");
    String change = kept.isEmpty() ? null : file.unposted.changeFrom(kept);
    if (found == null && !keysAreOurs) {
      change = "what seems to be " + file.unposted.possibleChange();
    }
    if (change != null && !file.choices.waives(Waiver.CHANGED_CELLS)) {
      throw new BadFileException(preflight.twin(row.row().line(), change));
    }
  }

  private void refuse(Attempt attempt, RefusedException failure, String asset) throws IOException {
    Transaction found = attempt.found();
    boolean isKnownUnpaid =
        attempt.key != null && (found == null ? !attempt.key.isPaid() : found.getLegsCount() == 0);
    boolean mayBePaid = attempt.keyIsTaken() && !isKnownUnpaid;
    String reason =
        failure.reason()
            + ": "
            + failure.getMessage()
            + (mayBePaid
                ? "; that may have been this payment, so clear the key only to pay again"
                : "");
    // A key that is still free stays with its row. Then the row is posted once, from whichever
    // file.
    rejects.add(
        attempt.row.row(), attempt.row.key(), mayBePaid || leavesKeyFree(failure.reason()), reason);
    tally.addRefused(attempt.row, asset, reason);
  }

  /** Height 0 is genesis, so a credit that opens an account makes its block 1. */
  private static boolean opensAnAccount(Attempt attempt) {
    return attempt.receipt != null
        && !attempt.receipt.replayed()
        && attempt.receipt.proto().getAccountsList().stream()
            .anyMatch(account -> account.getHeight() == 1);
  }

  /** The first two do not come from the rules, so nothing is kept of them. */
  private static boolean leavesKeyFree(ErrorReason reason) {
    return reason == ErrorReason.INVALID_REQUEST
        || reason == ErrorReason.INTERNAL_ERROR
        || !KeyUse.usesUp(reason);
  }
}
