package io.financechain.server.store;

import static com.google.common.base.Preconditions.checkState;

import com.google.common.collect.Lists;
import com.google.protobuf.ByteString;
import io.financechain.server.ledger.AccountTerms;
import io.financechain.server.ledger.Transaction;
import io.financechain.server.ledger.chain.Head;
import io.financechain.server.ledger.chain.Heads;
import io.financechain.server.refusal.RefusalException;
import io.financechain.server.store.database.StorageException;
import io.financechain.server.store.index.AccountCache;
import io.financechain.server.store.index.AccountsAhead;
import io.financechain.server.store.index.Fingerprints;
import io.financechain.server.store.v1.RefusedKeyRecord;
import io.financechain.server.wire.Recorded;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Applies transactions that are recorded already, and requires each to come out as recorded. So a
 * replica that differs stops here and not at an audit. It keeps the heads that it has changed, so
 * it must be its store's only writer, and is of no more use once a transaction has failed.
 */
public final class Replayer {
  /** How many transactions to give {@link #prefetch}. */
  public static final int AHEAD = AccountsAhead.WRITES;

  private final Store store;
  private final Supplier<View> view;
  private final GroupWriter writer;
  private final Fingerprints fingerprints;
  private final AccountCache<AccountCache.Entry> accounts = new AccountCache<>();
  private final AccountsAhead<AccountCache.Entry> ahead = new AccountsAhead<>(accounts);
  private long groupsTaken;
  private long groupsStored;

  /** The supplier gives a view that has every group of which {@link #stored} was told. */
  Replayer(Store store, Supplier<View> view) {
    this.store = store;
    this.view = view;
    this.writer = new GroupWriter(store.header());
    this.fingerprints = store.fingerprints();
  }

  /** Returns an account as the transactions so far leave it, or null if it was never opened. */
  public @Nullable Head head(String id) {
    return entry(id).head;
  }

  /** Applies a transaction as the rules have decided it afresh, and returns the record it gets. */
  public ByteString apply(Transaction transaction, long fingerprint, Recorded recorded) {
    writer.add(transaction, fingerprint, new RecordedHeads(recorded));
    AccountTerms account = transaction.change().account();
    if (account != null) {
      accounts.allowForSettings(entry(account.accountId()), account.settings().metadata());
    }
    return writer.lastRecord();
  }

  /**
   * Applies the records of the transactions after a sequence, or throws {@link StorageException}.
   * Nothing of them is committed meanwhile, so they must not be too many for one group.
   */
  public void applyAfter(long sequence, List<ByteString> records) {
    long next = sequence + 1;
    List<Recorded> few = new ArrayList<>(AHEAD);
    for (List<ByteString> part : Lists.partition(records, AHEAD)) {
      long at = next;
      try {
        few.clear();
        for (; at < next + part.size(); at++) {
          few.add(Recorded.parse(part.get(few.size())));
        }
        prefetch(few);
        for (at = next; at < next + part.size(); at++) {
          apply(at, few.get((int) (at - next)));
        }
      } catch (IllegalArgumentException | IllegalStateException | RefusalException e) {
        throw new StorageException("transaction " + at + " is damaged", e);
      }
      next = at;
    }
  }

  /** Reads many accounts together, before the first transaction is applied. */
  void load(Set<String> ids, View before) {
    checkState(accounts.size() == 0, "it has accounts already");
    before.heads().findMost(ids, head -> accounts.add(new AccountCache.Entry(head.id(), head)));
  }

  /** Says that these are about to be applied. */
  public void prefetch(List<Recorded> coming) {
    for (Recorded recorded : coming) {
      recorded.accountsOfLegs(ahead);
    }
    ahead.findAll();
    ahead.forget();
  }

  private void apply(long sequence, Recorded recorded) {
    Transaction transaction = recorded.transaction();
    checkState(recorded.sequence() == sequence, "%s stands in its place", recorded.sequence());
    checkState(
        recorded.matches(apply(transaction, fingerprints.of(transaction.write()), recorded)),
        "it does not match its blocks");
  }

  /** Has a refusal committed with the transactions so far, and before any later one. */
  public void remember(RefusedKeyRecord refused) {
    writer.refuse(RefusalTable.key(refused), RefusalTable.use(refused));
  }

  public void raiseLevel(int level) {
    writer.raiseLevel(level);
  }

  List<Entries> filling() {
    return writer.entries();
  }

  boolean isFull() {
    return writer.isFull();
  }

  Group take() {
    groupsTaken++;
    return writer.take();
  }

  /** Hears that the oldest group which it gave is in the store. */
  void stored(Group group) {
    group.recycle();
    groupsStored++;
    accounts.trimTo(store.limits().accountBytes(), groupsStored);
  }

  private AccountCache.Entry entry(String id) {
    AccountCache.Entry entry = accounts.find(id);
    if (entry == null) {
      entry = new AccountCache.Entry(id, view.get().heads().find(id));
      accounts.add(entry);
    }
    entry.lastUse = groupsTaken + 1;
    return entry;
  }

  /** Takes only the salts from a record's blocks. */
  private final class RecordedHeads implements Heads {
    private final Recorded recorded;

    RecordedHeads(Recorded recorded) {
      this.recorded = recorded;
    }

    @Override
    public @Nullable Head find(String id) {
      return head(id);
    }

    @Override
    public byte[] saltFor(String id) {
      return recorded.saltOf(id);
    }

    @Override
    public void add(Head opened) {
      entry(opened.id()).head = opened;
    }
  }
}
