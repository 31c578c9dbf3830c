package io.financechain.server.audit;

import com.google.common.base.Joiner;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.financechain.client.Verifier;
import io.financechain.format.Canonical;
import io.financechain.format.TreeHead;
import io.financechain.format.VerificationException;
import io.financechain.server.ledger.Assets;
import io.financechain.server.ledger.Kind;
import io.financechain.server.ledger.Names;
import io.financechain.server.ledger.Totals;
import io.financechain.server.query.ProofQueries;
import io.financechain.server.refusal.Refusal;
import io.financechain.server.refusal.RefusalException;
import io.financechain.server.store.JournalTable;
import io.financechain.server.store.ScratchStores;
import io.financechain.server.store.Store;
import io.financechain.server.store.View;
import io.financechain.server.store.database.StorageException;
import io.financechain.server.store.folder.LedgerFolder;
import io.financechain.server.store.folder.StoppedLedger;
import io.financechain.server.store.index.Marks;
import io.financechain.server.store.index.StoreLimits;
import io.financechain.server.wire.Recorded;
import io.financechain.v1.Checkpoint;
import io.financechain.v1.Header;
import io.financechain.v1.Transaction;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** One audit of one ledger. */
public final class Audit {
  private static final int MAX_NAMED_DEFINITIONS = 10;

  private final @Nullable TreeHead since;
  private final LongConsumer progress;
  private final List<Transaction> recoveries = new ArrayList<>();
  private final List<Long> definitions = new ArrayList<>();

  /**
   * Prepares an audit.
   *
   * @param since a checkpoint kept from earlier, which must be a prefix of the ledger
   * @param progress is told each sequence that has passed
   */
  public Audit(@Nullable TreeHead since, LongConsumer progress) {

    this.since = since;
    this.progress = progress;
  }

  /**
   * Checks an export, and that the verifier's key has signed exactly this history.
   *
   * @param scratch an empty folder for its state, which the caller removes afterwards
   */
  public Report ofExport(InputStream export, Verifier verifier, Path scratch)
      throws IOException, VerificationException {
    ExportReader reader = new ExportReader(export);
    Header header = checked(reader.header());
    try (Store store =
            ScratchStores.empty(scratch, header, Marks.first(header, StoreLimits.DEFAULT));
        Replay replay = new Replay(store)) {
      addAll(reader, replay);
      requireSigned(ProofQueries.treeHead(replay.flush()), reader.checkpoint(), verifier);
      return finish(replay);
    }
  }

  /** Checks a stopped ledger's journal, and its other tables against that. */
  public Report ofFolder(LedgerFolder folder, Path scratch) throws VerificationException {
    try (StoppedLedger ledger = new StoppedLedger(folder)) {
      checked(ledger.header());
      try (Store store = ledger.scratch(scratch);
          Replay replay = new Replay(store)) {
        addUpTo(ledger.indexedSize(), ledger.journal(), replay);
        ledger.compareIndexWith(replay.flush());
        addUpTo(ledger.size(), ledger.journal(), replay);
        replay.flush();
        ledger.compareWith(store);
        return finish(replay);
      }
    } catch (StorageException e) {
      throw folder.advise(e);
    }
  }

  /** Checks a journal's next transactions, until the replay has so many. */
  public void addUpTo(long size, JournalTable journal, Replay replay) throws VerificationException {
    try {
      addAll(new StoredTransactions(journal, replay.size(), size), replay);
    } catch (IOException e) {
      throw new IllegalStateException("a journal reports its own failures", e);
    }
  }

  /** Checks a journal's next transactions, to the end of a source. */
  public void addAll(Pages.Source source, Replay replay) throws IOException, VerificationException {
    try (Pages pages = new Pages(source)) {
      for (List<Recorded> few = pages.next(); !few.isEmpty(); few = pages.next()) {
        replay.add(few, this::note);
      }
    }
  }

  /** Returns a header that this program can audit. */
  @CanIgnoreReturnValue
  public static Header checked(Header header) throws VerificationException {
    if (header.getFormat() != Canonical.FORMAT) {
      throw new VerificationException(
          "the header has format "
              + header.getFormat()
              + ", and this program reads format "
              + Canonical.FORMAT);
    }
    try {
      Names.checkLength("ledger_id", header.getLedgerId());
      Assets.check(header.getDefaultAsset().getCode(), header.getDefaultAsset().getScale());
    } catch (RefusalException e) {
      throw new VerificationException("the header is malformed: " + e.getMessage());
    }
    return header;
  }

  private void note(Recorded recorded, Kind kind) {
    if (kind == Kind.RECOVER_OWNER_KEY) {
      recoveries.add(recorded.message());
    }
    if ((kind == Kind.DEFINE_ASSET || kind == Kind.UPDATE_LEDGER || kind == Kind.SEAL)
        && definitions.size() < MAX_NAMED_DEFINITIONS) {
      definitions.add(recorded.sequence());
    }
    progress.accept(recorded.sequence());
  }

  private void requireSame(TreeHead signed, TreeHead found) throws VerificationException {
    if (!signed.ledgerId().equals(found.ledgerId())) {
      throw new VerificationException("the header and the checkpoint are of different ledgers");
    }
    if (signed.size() > found.size()) {
      throw new VerificationException(
          "transaction "
              + (found.size() + 1)
              + " is missing: the checkpoint covers "
              + signed.size());
    }
    if (signed.size() < found.size()) {
      throw new VerificationException(
          "transaction " + (signed.size() + 1) + " is not covered by the checkpoint");
    }
    if (!signed.rootHash().equals(found.rootHash())) {
      // These are on no chain, so only the root can show that one was changed.
      throw new VerificationException(
          "the transactions do not have the checkpoint's root: they were rewritten along with their blocks"
              + (definitions.isEmpty()
                  ? ""
                  : ", or the ledger's settings, a seal or an asset's definition was changed, as in transaction "
                      + Joiner.on(" or ").join(definitions)));
    }
  }

  /** Requires a checkpoint to be of exactly the journal that was found. */
  public void requireSigned(TreeHead found, Checkpoint checkpoint, Verifier verifier)
      throws VerificationException {
    TreeHead signed = verifier.verifyCheckpoint(checkpoint);
    if (!checkpoint.getVerifierKey().equals(verifier.key())) {
      throw new VerificationException(
          "the checkpoint names another verifier_key than the one that signed it");
    }
    requireSame(signed, found);
  }

  /** Ends an audit. */
  public Report finish(Replay replay) throws VerificationException {
    replay.requireWholeGroups();
    View view = replay.flush();
    if (since != null) {
      requirePrefix(since, view);
    }
    Map<String, BigDecimal> balances = new HashMap<>();
    AtomicLong accounts = new AtomicLong();
    view.heads()
        .scan(
            "",
            "",
            head -> {
              balances.merge(
                  head.asset().code(), head.asset().decimal(head.balance()), BigDecimal::add);
              accounts.incrementAndGet();
              return true;
            });
    List<Totals> totals = new ArrayList<>();
    view.totals().scan("", totals::add);
    for (Totals asset : totals) {
      if (asset
              .in()
              .subtract(asset.out())
              .compareTo(balances.getOrDefault(asset.asset(), BigDecimal.ZERO))
          != 0) {
        throw new VerificationException(
            "the balances in "
                + asset.asset()
                + " do not add up to what came in less what went out");
      }
    }
    return new Report(
        ProofQueries.treeHead(view),
        accounts.get(),
        totals,
        recoveries,
        replay.warnings().take(view));
  }

  private static void requirePrefix(TreeHead earlier, View view) throws VerificationException {
    String ledgerId = view.header().getLedgerId();
    if (!earlier.ledgerId().equals(ledgerId)) {
      throw new VerificationException(
          "the earlier checkpoint is of ledger "
              + Refusal.quote(earlier.ledgerId())
              + ", and this is ledger "
              + ledgerId);
    }
    if (earlier.size() > view.sequence()) {
      throw new VerificationException(
          "the ledger was rolled back: transaction "
              + (view.sequence() + 1)
              + " is missing, and the earlier checkpoint covers "
              + earlier.size());
    }
    if (!ProofQueries.treeHead(view, earlier.size()).equals(earlier)) {
      throw new VerificationException(
          "history was rewritten: transactions 1 to "
              + earlier.size()
              + " are not those of the earlier checkpoint");
    }
  }
}
