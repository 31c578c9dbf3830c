package io.financechain.server.importer;

import io.financechain.client.KeyReusedException;
import io.financechain.client.LedgerClient;
import io.financechain.client.LedgerException;
import io.financechain.client.Outcome;
import io.financechain.client.RefusedException;
import io.financechain.client.Write;
import io.financechain.format.Limits;
import io.financechain.server.ledger.KeyUse;
import io.financechain.v1.ErrorReason;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongConsumer;
import java.util.stream.Stream;

/** Posts a file's rows, one batch after another: a row may spend what an earlier one brought. */
public final class Posting {
  private static final int BATCH_ROWS = 4096;
  private static final int FULL_BATCH_CHARACTERS = Limits.MESSAGE_BYTES / 8;
  private static final int NAMED_REFUSALS = 5;

  private final CheckedFile file;
  private final RefusedRows rejects;
  private final LongConsumer progress;
  private final List<Row> batch = new ArrayList<>();
  private final List<String> firstRefusals = new ArrayList<>();
  private long batchCharacters;
  private long applied;
  private long alreadyApplied;
  private long refused;

  public Posting(CheckedFile file, RefusedRows rejects, LongConsumer progress) {
    this.file = file;
    this.rejects = rejects;
    this.progress = progress;
  }

  /** Throws a {@link LedgerException} if it cannot go on. */
  public void run(LedgerClient ledger) throws IOException {
    file.layout.read(
        row -> {
          batch.add(row);
          batchCharacters +=
              Stream.concat(row.cells().values().stream(), row.others().values().stream())
                  .mapToInt(String::length)
                  .sum();
          if (batch.size() == BATCH_ROWS || batchCharacters >= FULL_BATCH_CHARACTERS) {
            send(ledger);
          }
        });
    send(ledger);
  }

  public long applied() {
    return applied;
  }

  public long alreadyApplied() {
    return alreadyApplied;
  }

  public long refused() {
    return refused;
  }

  public long done() {
    return applied + alreadyApplied + refused;
  }

  public List<String> firstRefusals() {
    return firstRefusals;
  }

  private void send(LedgerClient ledger) throws IOException {
    List<String> keys = new ArrayList<>();
    List<Write> writes = new ArrayList<>();
    for (Row row : batch) {
      Payment payment = Payment.of(row, file.mark);
      String key = payment.key().isEmpty() ? file.keyAt(done() + writes.size() + 1) : payment.key();
      keys.add(key);
      writes.add(payment.write().key(key));
    }
    List<Outcome> outcomes = ledger.batch(writes);
    for (int i = 0; i < outcomes.size(); i++) {
      LedgerException failure = outcomes.get(i).failure().orElse(null);
      if (failure != null) {
        refuse(batch.get(i), keys.get(i), failure, ledger);
      } else if (outcomes.get(i).receipt().replayed()) {
        alreadyApplied++;
      } else {
        applied++;
      }
    }
    batch.clear();
    batchCharacters = 0;
    progress.accept(done());
  }

  private void refuse(Row row, String key, LedgerException failure, LedgerClient ledger)
      throws IOException {
    if (!(failure instanceof RefusedException)) {
      throw failure;
    }
    boolean mayBePaid = failure instanceof KeyReusedException && !isKnownUnpaid(key, ledger);
    String reason =
        failure.reason()
            + ": "
            + failure.getMessage()
            + (mayBePaid
                ? "; that may have been this payment, so clear the key only to pay again"
                : "");
    // A key that is still free stays with its row. Then the row is posted once, from whichever
    // file.
    rejects.add(row, key, mayBePaid || leavesKeyFree(failure.reason()), reason);
    if (++refused <= NAMED_REFUSALS) {
      firstRefusals.add("line " + row.line() + ": " + reason);
    }
  }

  /** The first two do not come from the rules, so nothing is kept of them. */
  private static boolean leavesKeyFree(ErrorReason reason) {
    return reason == ErrorReason.INVALID_REQUEST
        || reason == ErrorReason.INTERNAL_ERROR
        || !KeyUse.usesUp(reason);
  }

  private static boolean isKnownUnpaid(String key, LedgerClient ledger) {
    try {
      return ledger.transactionByKey(key).legs().isEmpty();
    } catch (RefusedException e) {
      return e.reason() == ErrorReason.TRANSACTION_NOT_FOUND;
    }
  }
}
