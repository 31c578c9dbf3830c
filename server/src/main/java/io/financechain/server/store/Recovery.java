package io.financechain.server.store;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.ByteString;
import io.financechain.format.Canonical;
import io.financechain.format.Micros;
import io.financechain.server.store.database.Database;
import io.financechain.server.store.database.Rows;
import io.financechain.server.store.database.StorageException;
import io.financechain.server.store.index.AccountCache;
import io.financechain.server.store.index.StoreLimits;
import io.financechain.server.store.v1.MarkRecord;
import io.financechain.server.store.v1.TipRecord;
import io.financechain.server.wire.Recorded;
import io.financechain.v1.Header;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Brings the derived tables of a store that has just been opened up to its journal. */
public final class Recovery {
  private static final Logger LOG = LoggerFactory.getLogger(Recovery.class);

  private Recovery() {}

  /** Throws unless the derived tables that have a mark can have come from this journal. */
  public static void requireOfJournal(MarkRecord mark, Header header, JournalTable journal) {
    var last = journal.find(mark.getSequence());
    if (!mark.getHeaderHash().equals(Canonical.headerHash(header))
        || mark.getTimeMicros() != (last == null ? 0 : Micros.of(last.getTime()))) {
      throw new StorageException(
          "the index reaches to a transaction "
              + mark.getSequence()
              + " that is not this journal's");
    }
  }

  /** Replays the transactions after the mark, and checks their blocks on the way. */
  static void replayTail(Store store, Database database, MarkRecord mark) {
    try (Rows rows = new Rows(database)) {
      TipRecord end = Tip.read(rows);
      JournalTable journal = new JournalTable(rows, end.getSequence());
      TipRecord.Builder reached =
          end.toBuilder().setSequence(mark.getSequence()).setTimeMicros(mark.getTimeMicros());
      store.publish(Group.EMPTY, reached.build());
      AtomicReference<@Nullable View> view = new AtomicReference<>();
      Replayer replayer = new Replayer(store, () -> requireNonNull(view.get()));
      if (mark.getSequence() > 0) {
        try (View before = store.view()) {
          replayer.load(
              accountsAfter(mark.getSequence(), end.getSequence(), journal, store.limits()),
              before);
        }
      }
      ProgressLog progress = new ProgressLog(LOG, "Indexing " + database.folder, end.getSequence());
      while (reached.getSequence() < end.getSequence()) {
        long sequence = reached.getSequence();
        try (View before = store.view()) {
          view.set(before);
          replayer.applyAfter(sequence, journal.recordsAfter(sequence, Entries.FULL_BYTES));
        }
        Group group = replayer.take();
        group.entries().forEach(entries -> entries.advance(reached));
        store.makeRoom();
        store.publish(group, reached.build());
        replayer.stored(group);
        progress.accept(reached.getSequence());
      }
    }
  }

  /**
   * Returns the accounts that a replay will need first. Read one by one, they take most of its
   * time.
   */
  private static Set<String> accountsAfter(
      long from, long end, JournalTable journal, StoreLimits limits) {
    long last = Math.min(end, from + limits.tailBlocks());
    long most = limits.accountBytes() / AccountCache.ENTRY_BYTES;
    Set<String> ids = new HashSet<>();
    try {
      for (long sequence = from; sequence < last && ids.size() < most; ) {
        for (ByteString record : journal.recordsAfter(sequence, Entries.FULL_BYTES)) {
          Recorded.parse(record).accountsOfLegs(ids::add);
          sequence++;
        }
      }
    } catch (IllegalArgumentException | StorageException e) {
      LOG.debug("The journal cannot be read ahead. The replay meets the cause, and reports it", e);
    }
    return ids;
  }
}
