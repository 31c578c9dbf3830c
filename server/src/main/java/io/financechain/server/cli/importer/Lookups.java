package io.financechain.server.cli.importer;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import io.financechain.client.Account;
import io.financechain.client.KeyReusedException;
import io.financechain.client.LedgerClient;
import io.financechain.client.LedgerException;
import io.financechain.client.NotAllowedException;
import io.financechain.client.NotFoundException;
import io.financechain.client.ProtoValue;
import io.financechain.client.RefusedException;
import io.financechain.client.TransactionQuery;
import io.financechain.client.Write;
import io.financechain.format.Limits;
import io.financechain.format.Micros;
import io.financechain.server.ledger.ApiLevels;
import io.financechain.server.ledger.Asset;
import io.financechain.server.ledger.Assets;
import io.financechain.server.ledger.LedgerSettings;
import io.financechain.server.wire.AssetMessages;
import io.financechain.v1.ErrorReason;
import io.financechain.v1.Ledger;
import io.financechain.v1.Transaction;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads of the ledger, as far as there is a server and the token may. */
public final class Lookups {
  private static final int AT_ONCE = 32;
  private static final Pattern REFUSED = Pattern.compile(": its request was refused with (\\w+)$");

  /**
   * What is under a key.
   *
   * @param isPaid whether it has a transaction, which a limited token may be unable to see
   * @param refusedWith the reason for which its request was refused, if the server says so
   */
  record KeyState(boolean isPaid, @Nullable Transaction transaction, String refusedWith) {
    boolean isUsed() {
      return isPaid || !refusedWith.isEmpty();
    }
  }

  private final @Nullable LedgerClient client;
  private final Ledger ledger;
  private final boolean mayRead;
  private @Nullable Map<String, Asset> assets;

  private Lookups(@Nullable LedgerClient client, Ledger ledger, boolean mayRead) {
    this.client = client;
    this.ledger = ledger;
    this.mayRead = mayRead;
  }

  LedgerSettings settings() {
    return new LedgerSettings(ledger.getStrict(), Micros.of(ledger.getClosedBefore()));
  }

  /** Returns whether there is a ledger that takes effective dates. */
  boolean takesDates() {
    return ledger.getApiLevel() >= ApiLevels.LATEST;
  }

  /** Returns those that know nothing. */
  public static Lookups withoutAServer() {
    return new Lookups(null, Ledger.getDefaultInstance(), false);
  }

  public static Lookups of(LedgerClient client) {
    boolean mayRead = true;
    try {
      client.transactionByKey(FileKeys.START);
    } catch (RefusedException e) {
      mayRead = !(e instanceof NotAllowedException);
    }
    return new Lookups(client, client.ledger(), mayRead);
  }

  boolean hasServer() {
    return client != null;
  }

  boolean mayRead() {
    return mayRead;
  }

  /** Returns the code of the default asset, or empty if there is no server. */
  String defaultAsset() {
    return ledger.getDefaultAsset();
  }

  boolean covers(String account) {
    return ledger.getAccountPrefixesCount() == 0
        || ledger.getAccountPrefixesList().stream().anyMatch(account::startsWith);
  }

  /** Returns whether an asset that {@link #asset} does not give is sure not to exist. */
  boolean knowsAllAssets() {
    return mayRead && ledger.getAccountPrefixesCount() == 0;
  }

  @Nullable Asset asset(String code) {
    if (assets == null) {
      Map<String, Asset> inUse = new HashMap<>();
      if (client != null) {
        inUse.put(defaultAsset(), AssetMessages.of(ledger.getHeader().getDefaultAsset()));
      }
      if (client != null && knowsAllAssets()) {
        client
            .totals()
            .forEach(
                each -> inUse.put(each.asset(), Asset.of(each.asset(), each.proto().getScale())));
      }
      assets = inUse;
    }
    Asset used = assets.get(code);
    return used != null ? used : Assets.currency(code);
  }

  /** Returns each account that the token may read, as empty if it does not exist. */
  Map<String, Optional<Account>> accounts(Collection<String> ids) {
    Map<String, Optional<Account>> found = new HashMap<>();
    if (client != null && mayRead) {
      fetch(
          ids.stream().filter(this::covers).toList(),
          client::accountAsync,
          (id, account) -> found.put(id, Optional.of(account)),
          (id, refusal) -> {
            if (refusal.reason() != ErrorReason.ACCOUNT_NOT_FOUND) {
              throw refusal;
            }
            found.put(id, Optional.empty());
          });
    }
    return found;
  }

  /** Returns what is under each key, or nothing if the token may not read. */
  Map<String, KeyState> keys(Collection<String> keys) {
    Map<String, KeyState> found = new HashMap<>();
    if (client != null && mayRead) {
      fetch(
          keys,
          client::transactionByKeyAsync,
          (key, transaction) -> found.put(key, new KeyState(true, transaction.proto(), "")),
          (key, refusal) -> found.put(key, stateOf(refusal)));
    }
    return found;
  }

  /** Returns the latest transaction with a record of unposted cells and a date, if it sees one. */
  Optional<Transaction> datedWith(String record) {
    return client == null || !mayRead || !takesDates() || record.isEmpty()
        ? Optional.empty()
        : client
            .findTransactions(
                TransactionQuery.all().metadata(UnpostedCells.NAME, record).newestFirst())
            .map(ProtoValue::proto)
            .filter(Transaction::hasEffectiveAt)
            .findFirst();
  }

  /**
   * Returns whether any of some keys is used up, by a transaction or by a refusal. Every token that
   * may write can find that out: a preview is a group, which is refused under any key of a single
   * write. Its items reverse a transaction that no ledger has, and so need no right to any account.
   */
  boolean anyIsUsed(List<String> keys) {
    for (List<String> some : Lists.partition(keys, Limits.GROUP_ITEMS)) {
      List<Write> probes =
          some.stream().map(key -> Write.reverse(Long.MAX_VALUE).key(key)).toList();
      try {
        Room.await(() -> requireNonNull(client).preview(probes));
      } catch (KeyReusedException used) {
        return true;
      } catch (NotFoundException free) {
        if (free.reason() != ErrorReason.TRANSACTION_NOT_FOUND) {
          throw free;
        }
      } catch (NotAllowedException readsOnly) {
        if (!mayRead) {
          throw readsOnly;
        }
        return keys(keys).values().stream().anyMatch(KeyState::isUsed);
      }
    }
    return false;
  }

  private static KeyState stateOf(RefusedException refusal) {
    if (refusal.reason() == ErrorReason.PERMISSION_DENIED) {
      return new KeyState(true, null, "");
    }
    if (refusal.reason() != ErrorReason.TRANSACTION_NOT_FOUND) {
      throw refusal;
    }
    Matcher earlier = REFUSED.matcher(String.valueOf(refusal.getMessage()));
    return new KeyState(false, null, earlier.find() ? earlier.group(1) : "");
  }

  private static <T> void fetch(
      Collection<String> names,
      Function<String, CompletableFuture<T>> call,
      BiConsumer<String, T> found,
      BiConsumer<String, RefusedException> refused) {
    for (List<String> some : Iterables.partition(names, AT_ONCE)) {
      List<CompletableFuture<T>> answers = some.stream().map(call).toList();
      for (int i = 0; i < some.size(); i++) {
        try {
          found.accept(some.get(i), answers.get(i).join());
        } catch (CompletionException e) {
          if (!(e.getCause() instanceof RefusedException refusal)) {
            throw e.getCause() instanceof LedgerException failure ? failure : e;
          }
          refused.accept(some.get(i), refusal);
        }
      }
    }
  }
}
