package io.financechain.server.query;

import com.google.common.collect.Iterables;
import com.google.protobuf.ByteString;
import io.financechain.format.Canonical;
import io.financechain.format.Merkle;
import io.financechain.server.ledger.Amount;
import io.financechain.server.ledger.Asset;
import io.financechain.server.ledger.Seal;
import io.financechain.server.refusal.Refusal;
import io.financechain.server.store.View;
import io.financechain.server.store.database.StorageException;
import io.financechain.v1.BalanceProof;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;

/**
 * The tree and the totals of a seal, from its accounts in order. Of the tree it keeps only the root
 * over each stretch of accounts, so a proof reads one stretch again. Threads may share it once it
 * has all its accounts.
 */
public final class SealTree implements Consumer<HeadsAsOf.Past> {
  /** Past this, the stretches double in length. */
  public static final int MOST_STRETCHES = 1 << 15;

  private static final int SHORTEST_STRETCH = 64;

  private final int mostStretches;
  private final Map<String, Sum> sums = new TreeMap<>();
  private List<String> firstIds = new ArrayList<>();

  /** Of the stretches that are full. */
  private List<ByteString> roots = new ArrayList<>();

  private MerkleFold filling = new MerkleFold();
  private long stretchLength;
  private long accounts;

  private static final class Sum {
    BigDecimal positive;
    BigDecimal negative;

    Sum(Asset asset) {
      positive = asset.decimal(Amount.ZERO);
      negative = positive;
    }
  }

  public SealTree() {
    this(SHORTEST_STRETCH, MOST_STRETCHES);
  }

  /** Both are powers of two. */
  SealTree(int shortestStretch, int mostStretches) {
    this.stretchLength = shortestStretch;
    this.mostStretches = mostStretches;
  }

  @Override
  public void accept(HeadsAsOf.Past account) {
    if (filling.size() == 0) {
      firstIds.add(account.id());
    }
    filling.addHash(Merkle.leafHash(account.hash()));
    accounts++;
    if (filling.size() == stretchLength) {
      roots.add(filling.root());
      filling = new MerkleFold();
      if (roots.size() == mostStretches) {
        doubleStretches();
      }
    }
    Sum sum = sums.computeIfAbsent(account.asset().code(), code -> new Sum(account.asset()));
    if (account.balance().signum() < 0) {
      sum.negative = sum.negative.add(account.balance());
    } else {
      sum.positive = sum.positive.add(account.balance());
    }
  }

  public long accounts() {
    return accounts;
  }

  public ByteString root() {
    return MerkleFold.rootOf(allRoots());
  }

  public List<Seal.Total> totals() {
    return sums.entrySet().stream()
        .map(
            sum ->
                new Seal.Total(
                    sum.getKey(),
                    sum.getValue().positive.toPlainString(),
                    sum.getValue().negative.toPlainString()))
        .toList();
  }

  /** Returns roughly how much it keeps, in stretches. */
  public int weight() {
    return 1 + firstIds.size() + sums.size();
  }

  /** Returns the query that finds the path of an account which the tree has. */
  public LongQuery<BalanceProof.Builder> pathOf(String accountId, long asOf) {
    int found = Collections.binarySearch(firstIds, accountId, Canonical.BY_BYTES);
    int stretch = found >= 0 ? found : -found - 2;
    List<HeadsAsOf.Past> members = new ArrayList<>();
    HeadsAsOf heads =
        new HeadsAsOf(
            asOf,
            firstIds.get(stretch),
            stretch + 1 < firstIds.size() ? firstIds.get(stretch + 1) : null,
            members::add);
    return new LongQuery<>() {
      @Override
      public boolean step(View view) {
        return heads.step(view);
      }

      @Override
      public BalanceProof.Builder result() {
        return path(stretch, members, accountId);
      }
    };
  }

  private BalanceProof.Builder path(int stretch, List<HeadsAsOf.Past> members, String accountId) {
    List<ByteString> leaves =
        members.stream().map(member -> Merkle.leafHash(member.hash())).toList();
    List<ByteString> stretches = allRoots();
    int place = Iterables.indexOf(members, member -> member.id().equals(accountId));
    if (place < 0 || !MerkleFold.rootOf(leaves).equals(stretches.get(stretch))) {
      throw new StorageException(
          "the accounts near " + Refusal.quote(accountId) + " do not match their seal");
    }
    return BalanceProof.newBuilder()
        .setIndex(stretch * stretchLength + place)
        .addAllHashes(path(place, leaves))
        .addAllHashes(path(stretch, stretches));
  }

  private static Collection<ByteString> path(int index, List<ByteString> hashes) {
    return ProofQueries.auditPath(
        index,
        hashes.size(),
        (from, to) -> MerkleFold.rootOf(hashes.subList((int) from, (int) to)));
  }

  private List<ByteString> allRoots() {
    List<ByteString> all = new ArrayList<>(roots);
    if (filling.size() > 0) {
      all.add(filling.root());
    }
    return all;
  }

  private void doubleStretches() {
    List<String> ids = new ArrayList<>();
    List<ByteString> joined = new ArrayList<>();
    for (int i = 0; i < roots.size(); i += 2) {
      ids.add(firstIds.get(i));
      joined.add(Merkle.nodeHash(roots.get(i), roots.get(i + 1)));
    }
    firstIds = ids;
    roots = joined;
    stretchLength *= 2;
  }
}
