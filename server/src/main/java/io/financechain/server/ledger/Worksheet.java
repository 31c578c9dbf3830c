package io.financechain.server.ledger;

import static io.financechain.v1.ErrorReason.ASSET_NOT_FOUND;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.financechain.server.refusal.RefusalException;
import io.financechain.v1.Asset;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The books as the legs of one proposal so far would leave them. It is thrown away afterwards. */
final class Worksheet {
  private final Books books;

  /** Latest last. It is nearly always too short to be worth a map. */
  private final List<Head> changed = new ArrayList<>(2);

  Worksheet(Books books) {
    this.books = books;
  }

  @Nullable Head find(String accountId) {
    for (int i = changed.size() - 1; i >= 0; i--) {
      if (changed.get(i).id().equals(accountId)) {
        return changed.get(i);
      }
    }
    return books.account(accountId);
  }

  Head requireAccount(String accountId) {
    Head account = find(accountId);
    if (account == null) {
      throw RefusalException.noAccount(accountId);
    }
    return account;
  }

  @CanIgnoreReturnValue
  Asset requireAsset(String code) {
    Asset asset = books.asset(code);
    if (asset == null) {
      throw new RefusalException(
          ASSET_NOT_FOUND,
          "asset " + code + " is not an ISO 4217 currency and has not been defined");
    }
    return asset;
  }

  Asset assetOrDefault(String code) {
    return code.isEmpty() ? books.defaultAsset() : requireAsset(code);
  }

  @Nullable Subject subject(long sequence) {
    return books.subject(sequence);
  }

  void put(Head account) {
    changed.add(account);
  }
}
