package io.financechain.server.ledger;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Iterables;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import com.google.protobuf.ByteString;
import io.financechain.format.Canonical;
import io.financechain.server.ledger.chain.Applied;
import io.financechain.server.ledger.chain.Buffer;
import io.financechain.server.ledger.chain.Chains;
import io.financechain.server.ledger.chain.Conservation;
import io.financechain.server.ledger.chain.Head;
import io.financechain.server.ledger.chain.Heads;
import io.financechain.server.ledger.chain.SignedRequests;
import io.financechain.server.refusal.Refusal;
import io.financechain.server.refusal.RefusalException;
import io.financechain.server.store.Follower;
import io.financechain.server.store.ScratchStores;
import io.financechain.server.store.Store;
import io.financechain.server.store.index.Marks;
import io.financechain.server.store.index.StoreLimits;
import io.financechain.server.store.v1.EntryRecord;
import io.financechain.server.wire.ApiWrites;
import io.financechain.server.wire.AssetMessages;
import io.financechain.server.wire.ProtoFields;
import io.financechain.server.wire.Recorded;
import io.financechain.server.wire.Records;
import io.financechain.v1.BatchItem;
import io.financechain.v1.Header;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;

/** The rules and chains over maps, with no thread or disk. */
public final class MemoryLedger implements Books, Heads {
  public static final Header HEADER =
      Header.newBuilder()
          .setFormat(Canonical.FORMAT)
          .setLedgerId("0123456789abcdef0123456789abcdef")
          .setDefaultAsset(AssetMessages.of(Asset.of("USD", 2)))
          .build();

  public final Map<String, Head> heads = new TreeMap<>();

  /** Each transaction as it is stored. */
  public final List<ByteString> records = new ArrayList<>();

  /** The same, parsed. */
  public final List<io.financechain.v1.Transaction> journal = new ArrayList<>();

  public long nowMicros = 1_000_000;

  /** Is shown each transaction as it is applied. */
  public BiConsumer<Transaction, Applied> watcher = (transaction, applied) -> {};

  private final Chains chains = new Chains(Canonical.headerHash(HEADER));
  private final List<Transaction> transactions = new ArrayList<>();
  private final Map<String, Asset> defined = new HashMap<>();
  private final Map<Long, Transaction> sequels = new HashMap<>();

  private LedgerSettings settings = LedgerSettings.DEFAULTS;

  /** Makes an empty store for such a ledger. */
  public static Store scratch(Path folder) {
    return ScratchStores.empty(folder, HEADER, Marks.first(HEADER, StoreLimits.DEFAULT));
  }

  /** Returns null if the item was applied. */
  @CanIgnoreReturnValue
  public Refusal run(BatchItem item) {
    try {
      return run((Write) new ApiWrites("", "").of(item).submission());
    } catch (RefusalException e) {
      return e.refusal();
    }
  }

  /** Returns null if the write was applied. */
  @CanIgnoreReturnValue
  public Refusal run(Write write) {
    try {
      Validation.check(write);
      SignedRequests.check(HEADER.getLedgerId(), write);
    } catch (RefusalException e) {
      return e.refusal();
    }
    Decision decision = Rules.decide(write, this, nowMicros);
    if (decision instanceof Decision.Refused refused) {
      return refused.refusal();
    }
    Transaction transaction =
        ((Decision.Approved) decision).stamp(write, records.size() + 1L, nowMicros);
    // Conditions, groups and previews rest on a rehearsal doing just what the chains do.
    Rehearsal rehearsal = new Rehearsal(this);
    rehearsal.enter(transaction);
    List<Account> foreseen =
        transaction.change().touched().stream().map(rehearsal::account).toList();
    apply(transaction);
    assertThat(foreseen)
        .isEqualTo(
            Iterables.getLast(journal).getBlocksList().stream()
                .map(block -> Account.Trial.of(heads.get(block.getAccountId())))
                .toList());
    return null;
  }

  /** Commits what a store lacks of it. */
  public void copyTo(Store store) {
    new Follower(store)
        .follow(
            EntryRecord.newBuilder()
                .addAllTransactions(records.subList((int) store.sequence(), records.size()))
                .build(),
            null);
  }

  private void apply(Transaction transaction) {
    Applied applied = chains.apply(transaction, this);
    Conservation.check(transaction.change(), applied, totals -> {});
    Buffer record = new Buffer(0);
    Records.write(transaction, applied, new ProtoFields(record));
    records.add(record.slice(0, record.size()));
    journal.add(Recorded.parse(record.slice(0, record.size())).message());
    transactions.add(transaction);
    sequels.put(transaction.write().request().subject(), transaction);
    if (transaction.change().asset() != null) {
      defined.put(transaction.change().asset().code(), transaction.change().asset());
    }
    if (transaction.change().settings() != null) {
      settings = transaction.change().settings();
    }
    watcher.accept(transaction, applied);
  }

  @Override
  public Asset defaultAsset() {
    return AssetMessages.of(HEADER.getDefaultAsset());
  }

  @Override
  public LedgerSettings settings() {
    return settings;
  }

  @Override
  public Account account(String id) {
    return heads.get(id);
  }

  @Override
  public Asset asset(String code) {
    return defined.getOrDefault(code, Assets.currency(code));
  }

  @Override
  public Subject subject(long sequence) {
    return sequence > transactions.size()
        ? null
        : new Subject(transactions.get((int) sequence - 1), sequels.get(sequence));
  }

  @Override
  public Head find(String id) {
    return heads.get(id);
  }

  @Override
  public byte[] saltFor(String id) {
    return PlainChains.salt(id).toByteArray();
  }

  @Override
  public void add(Head opened) {
    heads.put(opened.id(), opened);
  }
}
