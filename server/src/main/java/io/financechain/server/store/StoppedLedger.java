package io.financechain.server.store;

import io.financechain.server.refusal.Refusal;
import io.financechain.v1.Header;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiPredicate;
import java.util.function.Function;

/** A ledger that no server is running, opened only to read, for an audit. */
public final class StoppedLedger implements AutoCloseable {
  private static final byte[] FIRST_KEY = {};
  private static final byte[] PAST_ALL_KEYS = {(byte) 0xff};

  private final Header header;
  private final Inspection files;
  private final Rows rows;

  /** Opens it, or throws {@link StorageException} if acknowledged writes are missing. */
  public StoppedLedger(LedgerFolder folder) {
    this.header = folder.header();
    this.files = new Inspection(folder, Database.Mode.READ);
    this.rows = files.rows;
    try {
      files.requireWhole(header);
    } catch (RuntimeException e) {
      close();
      throw e;
    }
  }

  public Header header() {
    return header;
  }

  public long size() {
    return Recovery.tip(rows).getSequence();
  }

  public JournalTable journal() {
    return new JournalTable(rows, size());
  }

  /**
   * Throws {@link StorageException} unless every table is what a replay of the journal made of it.
   */
  public void compareWith(Store replayed) {
    Scrub.check(files.database);
    journal().checkPacks();
    if (Recovery.tip(rows).getTimeMicros() != replayed.timeMicros()) {
      throw new StorageException(
          "the stored time of the latest transaction does not match the journal");
    }
    try (View view = replayed.view()) {
      compare(Family.INDEXES, view.rows(), (key, value) -> Index.isDerived(key), Index::describe);
      compare(
          Family.KEYS,
          view.rows(),
          (key, value) -> KeyTable.use(value).sequence() != 0,
          KeyTable::describe);
      KeyTable keys = new KeyTable(rows, Recovery.tip(rows));
      rows.scan(
          Family.KEYS,
          FIRST_KEY,
          PAST_ALL_KEYS,
          (key, value) -> {
            if (!keys.reaches(key)) {
              throw new StorageException(KeyTable.describe(key) + " would be passed over");
            }
            return true;
          });
      HeadTable stored = new HeadTable(rows, Recovery.recover(header, rows).recent(), size());
      compareHeads(stored, view.heads());
      compareHeads(view.heads(), stored);
    }
  }

  @Override
  public void close() {
    files.close();
  }

  private void compare(
      Family family,
      Rows expected,
      BiPredicate<byte[], byte[]> isDerived,
      Function<byte[], String> describe) {
    for (List<Rows> pair : List.of(List.of(rows, expected), List.of(expected, rows))) {
      pair.get(0)
          .scan(
              family,
              FIRST_KEY,
              PAST_ALL_KEYS,
              (key, value) -> {
                if (isDerived.test(key, value)
                    && !Arrays.equals(value, pair.get(1).get(family, key))) {
                  throw new StorageException(describe.apply(key) + " does not match the journal");
                }
                return true;
              });
    }
  }

  private static void compareHeads(HeadTable one, HeadTable other) {
    one.scan(
        "",
        "",
        head -> {
          if (!other.isListed(head.id()) || !head.equals(other.find(head.id()))) {
            throw new StorageException(
                "the stored state of account "
                    + Refusal.quote(head.id())
                    + " does not match the journal");
          }
          return true;
        });
  }
}
