package io.financechain.server.cli.importer;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.ByteString;
import io.financechain.server.ledger.Account;
import io.financechain.server.ledger.Amount;
import io.financechain.server.ledger.Asset;
import io.financechain.server.ledger.Books;
import io.financechain.server.ledger.LedgerSettings;
import io.financechain.server.ledger.Leg;
import io.financechain.server.ledger.Pairs;
import io.financechain.server.ledger.Settings;
import io.financechain.server.ledger.Subject;
import io.financechain.v1.AccountStatus;
import java.math.BigDecimal;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A copy of the accounts that a file names, as its rows so far would leave them. */
final class TrialBooks implements Books {
  private static final int MAX_ACCOUNTS = 200_000;

  /** Those of an account that cannot be read, which is given the benefit of every doubt. */
  private static final Settings BOUNDLESS =
      new Settings(AccountStatus.ACTIVE, Amount.MAX, ByteString.EMPTY, Pairs.NONE);

  private final Lookups lookups;

  /** Empty for one that is known not to exist. */
  private final Map<String, Optional<Account>> accounts = new HashMap<>();

  private final Map<String, Asset> heldAssets = new HashMap<>();
  private boolean hasForgotten;

  TrialBooks(Lookups lookups) {
    this.lookups = lookups;
  }

  /** Fetches the accounts of some rows. To bound its memory, it may first forget all others. */
  void load(List<KeyedRow> rows) {
    if (accounts.size() > MAX_ACCOUNTS) {
      accounts.clear();
      hasForgotten = true;
    }
    lookups
        .accounts(
            rows.stream()
                .flatMap(row -> row.payment().accounts().stream())
                .filter(id -> !accounts.containsKey(id))
                .distinct()
                .toList())
        .forEach((id, account) -> accounts.put(id, account.map(this::copy)));
  }

  boolean hasForgotten() {
    return hasForgotten;
  }

  boolean isSeen(String id) {
    return lookups.mayRead() && lookups.covers(id);
  }

  /** Returns the asset of the first of a payment's accounts that has one, or empty. */
  String assetOfAccounts(Payment payment) {
    for (String id : payment.accounts()) {
      Account head = account(id);
      if (head != null) {
        return head.asset().code();
      }
    }
    return "";
  }

  /** Returns the asset in which a payment would be posted, or empty if that cannot be known. */
  String assetOf(Payment payment) {
    String asset = payment.asset().isEmpty() ? assetOfAccounts(payment) : payment.asset();
    return asset.isEmpty() && payment.accounts().stream().allMatch(this::isSeen)
        ? lookups.defaultAsset()
        : asset;
  }

  /** Makes up the accounts that cannot be read, and returns whether the rules can then decide. */
  boolean standInFor(Payment payment, String code) {
    Asset asset = asset(code);
    if (asset == null) {
      return lookups.knowsAllAssets();
    }
    for (String id : payment.accounts()) {
      accounts.computeIfAbsent(
          id,
          unused ->
              Optional.of(new Account.Trial(id, asset, BOUNDLESS, Amount.ZERO, Amount.ZERO, 0, 0)));
    }
    return true;
  }

  /** Enters a leg that the rules approved, and returns whether it opens an account. */
  boolean apply(Leg leg) {
    boolean opens = !leg.destination().isEmpty() && account(leg.destination()) == null;
    for (String id : List.of(leg.origin(), leg.destination())) {
      if (!id.isEmpty()) {
        accounts.put(id, Optional.of(Account.Trial.after(leg, id, account(id))));
      }
    }
    return opens;
  }

  @Override
  public Asset defaultAsset() {
    return requireNonNull(asset(lookups.defaultAsset()));
  }

  @Override
  public LedgerSettings settings() {
    return lookups.settings();
  }

  @Override
  public @Nullable Account account(String id) {
    return accounts.getOrDefault(id, Optional.empty()).orElse(null);
  }

  @Override
  public @Nullable Asset asset(String code) {
    Asset held = heldAssets.get(code);
    return held != null ? held : lookups.asset(code);
  }

  @Override
  public @Nullable Subject subject(long sequence) {
    return null;
  }

  private Account copy(io.financechain.client.Account account) {
    int scale = account.balance().scale();
    Asset asset = heldAssets.computeIfAbsent(account.asset(), code -> Asset.of(code, scale));
    Settings settings =
        new Settings(
            account.status(),
            amount(account.overdraftLimit(), asset),
            account.ownerKey().orElse(ByteString.EMPTY),
            Pairs.NONE);
    return new Account.Trial(
        account.id(),
        asset,
        settings,
        amount(account.balance(), asset),
        amount(account.held(), asset),
        0,
        0);
  }

  private static Amount amount(BigDecimal fromServer, Asset asset) {
    return requireNonNull(asset.exactly(fromServer));
  }
}
